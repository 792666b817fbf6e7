import type { BenchmarkTask } from "./task.js";
import { constellationTasks } from "./tasks/beam-constellation.js";
import { directionTasks } from "./tasks/beam-direction.js";
import { frequencyTasks } from "./tasks/beam-frequency.js";
import { hoppingTasks } from "./tasks/beam-hopping.js";
import { placementTasks } from "./tasks/beam-placement.js";
import { revisitTasks } from "./tasks/beam-revisit.js";
import { realisticTasks } from "./tasks/realistic.js";

/** The `ideal` suite, which never changes. */
export const BENCHMARK_TASKS: readonly BenchmarkTask[] = [
  ...frequencyTasks,
  ...hoppingTasks,
  ...revisitTasks,
  ...directionTasks,
  ...placementTasks,
  ...constellationTasks,
];

export const SUITES: Record<string, readonly BenchmarkTask[]> = {
  ideal: BENCHMARK_TASKS,
  realistic: realisticTasks,
};

export const ALL_TASKS: readonly BenchmarkTask[] = Object.values(SUITES).flat();
