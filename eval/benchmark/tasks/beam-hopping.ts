import type { BenchmarkTask } from "../task.js";

const common = {
  env: "BeamHopping-v0",
  reward: "backlog",
  reference: "lookahead",
  cost: ({ backlogMbit }) => backlogMbit,
} satisfies Partial<BenchmarkTask>;

export const hoppingTasks: BenchmarkTask[] = [
  { name: "handover", scenario: "long", ...common },
  { name: "wide-beams", scenario: "wide-beams", ...common },
];
