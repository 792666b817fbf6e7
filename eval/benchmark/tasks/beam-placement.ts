import type { BenchmarkTask } from "../task.js";

export const placementTasks: BenchmarkTask[] = [];
