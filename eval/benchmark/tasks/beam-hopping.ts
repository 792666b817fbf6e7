import type { BenchmarkTask } from "../task.js";

export const hoppingTasks: BenchmarkTask[] = [];
