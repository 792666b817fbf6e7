import type { DirectionView } from "../../../env/beam-direction/types.js";
import { mostAlphaUtility } from "../bounds/beam-direction.js";
import type { BenchmarkTask } from "../task.js";

export const directionTasks: BenchmarkTask[] = [
  {
    name: "dense",
    env: "BeamDirection-v0",
    // On `dense`, a dozen candidates lie among the users, and 27 times the annealing adds 0.3% to the equal rate.
    scenario: "dense-fine",
    reward: "alpha-utility",
    reference: "decoder-only",
    // With α = 0.5, the equal rate of the same utility goes with its square. The 1 stands for a coverage gap.
    cost: ({ alphaUtility }) => 1 / (1 + alphaUtility) ** 2,
    stepMs: (env) => (env as DirectionView).scenario.slotMs,
    bound: mostAlphaUtility,
  },
];
