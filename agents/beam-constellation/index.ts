import type { ConstellationView } from "../../env/beam-constellation/types.js";
import type { AgentTable, EnvAgents } from "../types.js";
import { Highest, LeastLoaded } from "./heuristics/simple.js";

const heuristics: AgentTable<ConstellationView> = {
  "least-loaded": {
    description: "CosmoSim's rule: whole beams from the least loaded satellite, never a neighbour's channel.",
    create: (env) => new LeastLoaded(env),
  },
  highest: {
    description: "Each cell takes its highest satellite, and keeps it while it is usable.",
    create: (env) => new Highest(env),
  },
};

export const beamConstellationAgents = { heuristics, graphs: [] } satisfies EnvAgents;
