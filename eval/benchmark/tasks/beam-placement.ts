import { leastSlots } from "../bounds/beam-placement.js";
import type { BenchmarkTask } from "../task.js";

export const placementTasks: BenchmarkTask[] = [
  {
    name: "placement",
    env: "BeamPlacement-v0",
    scenario: "paper",
    reward: "slots",
    // The rule of greedy, and then annealing: no other agent without a network comes within a slot of it.
    reference: "decoder-only",
    // Slots are whole, and one is an eighth of the period.
    episodes: 20,
    cost: ({ slots }) => slots,
    bound: leastSlots,
  },
];
