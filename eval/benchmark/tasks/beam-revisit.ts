import type { BenchmarkTask } from "../task.js";

export const revisitTasks: BenchmarkTask[] = [
  {
    name: "revisit",
    env: "BeamRevisit-v0",
    scenario: "loaded",
    reward: "backlog",
    reference: "fair-share",
    cost: ({ backlogMbit }) => backlogMbit,
  },
];
