// The tasks in which an agent does not know everything.
import type { BenchmarkTask } from "../task.js";
import { latencyTask } from "./beam-frequency.js";
import { backlogTask } from "./beam-hopping.js";

export const realisticTasks: BenchmarkTask[] = [
  { name: "noisy", scenario: "noisy", ...latencyTask },
  { name: "mobile", scenario: "mobile", ...latencyTask },
  { name: "ground-scheduled", scenario: "ground-scheduled", ...backlogTask },
];
