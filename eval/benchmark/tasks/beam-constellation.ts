import type { BenchmarkTask } from "../task.js";

export const constellationTasks: BenchmarkTask[] = [];
