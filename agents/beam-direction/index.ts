import type { DirectionObservation, DirectionView } from "../../env/beam-direction/types.js";
import { decoderOnly } from "../networks/gnn/decoder-only.js";
import type { AgentTable, EnvAgents } from "../types.js";
import { GreedyGenerator } from "./graph/gains.js";
import { beamDirectionGraph, builderAt, EFFORT, rules } from "./graph/task.js";
import { PaperPlanner } from "./heuristics/paper-planner.js";
import { PeriodPlanner, SCHEMES } from "./heuristics/planner.js";
import { directionLearnerView } from "./learner-view.js";

const heuristics: AgentTable<DirectionView> = {
  "matching-sca": {
    description:
      "Our stronger variant of paper-matching: every match and power is scored by its users' totals over the period.",
    create: (env) => new PeriodPlanner(env, SCHEMES["matching-sca"]),
  },
  "fixed-clusters": {
    description: "matching-sca as the paper's baseline 1: beams stay on the centres of user clusters.",
    create: (env) => new PeriodPlanner(env, SCHEMES["fixed-clusters"]),
  },
  "equal-power": {
    description:
      "matching-sca as the paper's baseline 2: each satellite's power is split equally among its beams.",
    create: (env) => new PeriodPlanner(env, SCHEMES["equal-power"]),
  },
  greedy: {
    description: "Not from the paper: decoder-only without its annealing.",
    create(env) {
      const build = beamDirectionGraph.createBuilder(env);
      const generator = new GreedyGenerator(beamDirectionGraph.shape.edgeFeatures);
      return { act: (observation: DirectionObservation) => build(observation, generator) };
    },
  },
  "paper-matching": {
    description:
      "Yuan et al.: matching for directions and subchannels, and SCA for power, by each slot's own utility.",
    create: (env) => new PaperPlanner(env, SCHEMES["matching-sca"]),
  },
  "decoder-only": decoderOnly({ ...beamDirectionGraph, createBuilder: builderAt(EFFORT) }, rules),
};

export const beamDirectionAgents = {
  heuristics,
  graphs: [beamDirectionGraph],
  learnerView: directionLearnerView,
} satisfies EnvAgents;
