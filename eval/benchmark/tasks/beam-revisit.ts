import { leastBacklogMbit } from "../bounds/beam-revisit.js";
import type { BenchmarkTask } from "../task.js";

export const revisitTasks: BenchmarkTask[] = [
  {
    name: "revisit",
    env: "BeamRevisit-v0",
    // 60 Gbit/s: at 48, the reference is within 5% of the bound.
    scenario: "loaded",
    reward: "backlog",
    reference: "local-search",
    cost: ({ backlogMbit }) => backlogMbit,
    bound: leastBacklogMbit,
  },
];
