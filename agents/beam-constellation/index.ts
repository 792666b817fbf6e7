import type { ConstellationView } from "../../env/beam-constellation/types.js";
import { decoderOnly, firstCandidate } from "../networks/gnn/decoder-only.js";
import type { AgentTable, EnvAgents } from "../types.js";
import { constellationGraph } from "./graph/task.js";
import { Highest } from "./heuristics/highest.js";
import { createGreedy, createLocalSearch } from "./heuristics/search.js";
import { ConstellationLearnerView } from "./learner-view.js";
import { LeastLoaded } from "./solver/least-loaded.js";

const heuristics: AgentTable<ConstellationView> = {
  "least-loaded": {
    description: "CosmoSim's rule: whole beams from the least loaded satellite, never a neighbour's channel.",
    create: (env) => new LeastLoaded(env),
  },
  greedy: {
    description: "Ours: satellites take turns to add the dwells that serve most, net of interference.",
    create: createGreedy,
  },
  "local-search": {
    description:
      "Ours, without learning: greedy turns, then passes in which a grant may take another's dwell.",
    create: (env) => createLocalSearch(env),
  },
  highest: {
    description: "Each cell takes its highest satellite, and keeps it while it is usable.",
    create: (env) => new Highest(env),
  },
  "decoder-only": decoderOnly(constellationGraph, [firstCandidate]),
};

export const beamConstellationAgents = {
  heuristics,
  graphs: [constellationGraph],
  learnerView: (env: ConstellationView) => new ConstellationLearnerView(env),
} satisfies EnvAgents;
