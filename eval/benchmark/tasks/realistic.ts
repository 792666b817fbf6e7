// The tasks in which an agent does not know everything, or has an operator's limits.
import type { BenchmarkTask } from "../task.js";
import { servedTask } from "./beam-constellation.js";
import { latencyTask } from "./beam-frequency.js";
import { backlogTask } from "./beam-hopping.js";

export const realisticTasks: BenchmarkTask[] = [
  { name: "noisy", scenario: "noisy", ...latencyTask },
  { name: "mobile", scenario: "mobile", ...latencyTask },
  { name: "ground-scheduled", scenario: "ground-scheduled", ...backlogTask },
  {
    name: "country",
    env: "BeamConstellation-v1",
    scenario: "busy-hour",
    ...servedTask,
    reference: "greedy",
    episodes: 8,
  },
];
