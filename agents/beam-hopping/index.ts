import type { HoppingObservation, HoppingView } from "../../env/beam-hopping/types.js";
import { decoderOnly, firstCandidate } from "../networks/gnn/decoder-only.js";
import type { AgentDefinition, AgentTable, EnvAgents } from "../types.js";
import { costBuilder } from "./graph/builders.js";
import { beamHoppingGraph } from "./graph/task.js";
import { composeHoppingAgent, type HoppingStages } from "./heuristics/compose.js";
import { lookahead } from "./heuristics/lookahead.js";
import { pairSearchPolicy } from "./heuristics/pair-search.js";
import { hoppingLearnerView } from "./learner-view.js";
import { afterLead } from "./solver/forecast.js";
import { tuningNotice } from "./solver/tuning.js";

function composed(description: string, stages: HoppingStages, slow = false): AgentDefinition<HoppingView> {
  return { description, slow, create: (env) => composeHoppingAgent(env, stages) };
}

/** Each of the paper's baselines replaces one stage of `lyapunov`. */
const heuristics: AgentTable<HoppingView> = {
  lyapunov: composed("The paper's: triggered swap matching, a conflict graph, and sparrow search.", {}),
  "load-balance": composed("A cell whose sky changes takes the least loaded satellite.", {
    handover: "load-balance",
  }),
  entropy: composed("A cell whose sky changes weighs load, service time and elevation by entropy.", {
    handover: "entropy",
  }),
  "greedy-hopping": composed("Each slot goes to the longest queues that fit.", { hopping: "greedy" }),
  "milp-hopping": composed("HiGHS finds the best pattern 20 times an epoch.", { hopping: "milp" }, true),
  "greedy-sharing": composed("The longest queues take the terrestrial band first.", { sharing: "greedy" }),
  "genetic-sharing": composed(
    "A genetic search decides the use of the terrestrial band.",
    { sharing: "genetic" },
    true,
  ),
  lookahead: {
    description: "Not the paper's: hands over by projected idle time.",
    create: (env) => ({
      act: (observation) => lookahead(env, afterLead(env, observation as HoppingObservation)),
    }),
  },
  "pair-search": {
    description:
      "Ours, without learning: gives each satellite cells that can be lit together, and searches its slots.",
    create: (env) => ({ act: pairSearchPolicy(env) }),
  },
  "decoder-only": decoderOnly({ ...beamHoppingGraph, createBuilder: costBuilder }, [
    firstCandidate,
    firstCandidate,
  ]),
};

export const beamHoppingAgents = {
  heuristics,
  graphs: [beamHoppingGraph],
  tuned: { agents: ["gnn", "decoder-only", "pair-search"], notice: tuningNotice },
  learnerView: hoppingLearnerView,
} satisfies EnvAgents;
