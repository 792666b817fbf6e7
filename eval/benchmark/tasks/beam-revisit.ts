import type { RevisitView } from "../../../env/beam-revisit/types.js";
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
    stepMs: (env) => (env as RevisitView).scenario.epochMs,
    bound: leastBacklogMbit,
  },
];
