import type { BenchmarkTask } from "../task.js";

export const revisitTasks: BenchmarkTask[] = [];
