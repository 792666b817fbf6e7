import type { BenchmarkTask } from "../task.js";

export const directionTasks: BenchmarkTask[] = [
  {
    name: "dense",
    env: "BeamDirection-v0",
    scenario: "dense",
    reward: "alpha-utility",
    reference: "greedy",
    // With α = 0.5, the equal rate of the same utility goes with its square. The 1 stands for a coverage gap.
    cost: ({ alphaUtility }) => 1 / (1 + alphaUtility) ** 2,
  },
];
