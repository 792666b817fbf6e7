import type { PlacementView } from "../../env/beam-placement/types.js";
import type { AgentTable } from "../types.js";
import { SchemePolicy } from "./scheme-policy.js";
import { SCHEMES } from "./schemes.js";
import { DiscByDisc } from "./stepwise.js";

export const beamPlacementAgents: AgentTable<PlacementView> = {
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
};
