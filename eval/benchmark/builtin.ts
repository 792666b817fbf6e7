import type { BenchmarkTask } from "./task.js";
import { constellationTasks } from "./tasks/beam-constellation.js";
import { directionTasks } from "./tasks/beam-direction.js";
import { frequencyTasks } from "./tasks/beam-frequency.js";
import { hoppingTasks } from "./tasks/beam-hopping.js";
import { placementTasks } from "./tasks/beam-placement.js";
import { revisitTasks } from "./tasks/beam-revisit.js";

export const BENCHMARK_TASKS: readonly BenchmarkTask[] = [
  ...frequencyTasks,
  ...hoppingTasks,
  ...revisitTasks,
  ...directionTasks,
  ...placementTasks,
  ...constellationTasks,
];
