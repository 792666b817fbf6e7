import type { RevisitObservation, RevisitView } from "../../env/beam-revisit/types.js";
import { decoderOnly } from "../networks/gnn/decoder-only.js";
import type { AgentDefinition, AgentTable, EnvAgents } from "../types.js";
import { backlogGraph, backlogRules } from "./graph/backlog-task.js";
import { revisitRules } from "./graph/rules.js";
import { beamRevisitGraph } from "./graph/task.js";
import { composeRevisit, type RevisitStages } from "./heuristics/compose.js";
import { revisitLearnerView } from "./learner-view.js";
import { afterLead } from "./solver/forecast.js";
import { Packing } from "./solver/packing.js";
import { MOVES, packByRule, repack } from "./solver/repack.js";

function composed(description: string, stages: RevisitStages): AgentDefinition<RevisitView> {
  return { description, create: (env) => composeRevisit(env, stages) };
}

const revisitControl = decoderOnly(beamRevisitGraph, revisitRules);
const backlogControl = decoderOnly(backlogGraph, backlogRules);

const heuristics: AgentTable<RevisitView> = {
  "conflict-graph": composed(
    "The paper's method: runs from a conflict graph, and satellites by annealing.",
    {},
  ),
  greedy: composed("The longest queues take their runs first; satellites by TOPSIS.", {
    satellites: "topsis",
    runs: "greedy",
  }),
  genetic: composed("A genetic search in every slot; satellites by TOPSIS.", {
    satellites: "topsis",
    runs: "genetic",
  }),
  swap: composed("Greedy runs, improved by exchanges; satellites by TOPSIS.", {
    satellites: "topsis",
    runs: "swap",
  }),
  "min-load": composed("The paper's runs, on the least loaded satellite.", { satellites: "min-load" }),
  "max-time": composed("The paper's runs, on the satellite that stays longest.", { satellites: "max-time" }),
  topsis: composed("The paper's runs, on satellites ranked by TOPSIS.", { satellites: "topsis" }),
  "fair-share": composed("Not from the paper: gives every beam a cell, and every cell a share of slots.", {
    satellites: "fair-share",
    runs: "fair-share",
  }),
  "local-search": {
    description: "Not from the paper: packs runs for the shortest queues, whatever the handovers and waits.",
    create(env) {
      const packing = new Packing(env);
      return {
        act(observation: RevisitObservation) {
          packing.open(afterLead(env, observation));
          packByRule(packing);
          repack(packing, MOVES);
          return packing.toAction();
        },
      };
    },
  },
  "decoder-only": {
    ...revisitControl,
    // As `gnn` has weights of its own for that reward.
    create: (env) => (env.rewardName === "backlog" ? backlogControl : revisitControl).create(env),
  },
};

export const beamRevisitAgents = {
  heuristics,
  graphs: [beamRevisitGraph, backlogGraph],
  learnerView: revisitLearnerView,
} satisfies EnvAgents;
