import type { PlacementView } from "../../env/beam-placement/types.js";
import type { AgentTable, EnvAgents } from "../types.js";
import { DiscByDisc, ShortenedDiscs } from "./graph/disc-by-disc.js";
import { beamPlacementGraph } from "./graph/task.js";
import { SCHEMES } from "./heuristics/schemes.js";
import { placementLearnerView } from "./learner-view.js";
import { SchemePolicy } from "./solver/scheme-policy.js";

const heuristics: AgentTable<PlacementView> = {
  ...Object.fromEntries(
    Object.entries(SCHEMES).map(([name, { load, ...about }]) => [
      name,
      { ...about, create: async (env: PlacementView) => new SchemePolicy(env, await load(env.scenario)) },
    ]),
  ),
  greedy: {
    description:
      "A fixed rule picks each disc among the candidates of gnn, which it teaches; hopping by priority.",
    create: (env) => new DiscByDisc(env),
  },
  "decoder-only": {
    description:
      "The candidates and annealing of gnn with the rule of greedy in place of the network, to show what learning adds.",
    create: (env) => new ShortenedDiscs(env),
  },
};

export const beamPlacementAgents = {
  heuristics,
  graphs: [beamPlacementGraph],
  learnerView: placementLearnerView,
} satisfies EnvAgents;
