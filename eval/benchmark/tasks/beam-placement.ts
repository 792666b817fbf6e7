import type { BenchmarkTask } from "../task.js";

export const placementTasks: BenchmarkTask[] = [
  {
    name: "placement",
    env: "BeamPlacement-v0",
    scenario: "paper",
    reward: "slots",
    reference: "greedy",
    cost: ({ slots }) => slots,
  },
];
