import type { BenchmarkTask } from "../task.js";

export const directionTasks: BenchmarkTask[] = [];
