// A task's bound on each seed, on as many threads as its episodes get.
import { openThreadPool, runInOrder, THREADS_AVAILABLE } from "../../runtime/pool.js";
import { makeChosenEnv } from "../play.js";
import { ALL_TASKS } from "./builtin.js";
import type { BenchmarkTask } from "./task.js";

async function boundOn(task: BenchmarkTask, seed: number): Promise<number> {
  const env = makeChosenEnv(task);
  try {
    return (await task.bound?.(env, seed)) ?? Number.NaN;
  } finally {
    env.close();
  }
}

export function createBoundRunner(taskIndex: number): (seed: number) => Promise<number> {
  return (seed) => boundOn(ALL_TASKS[taskIndex], seed);
}

export async function* boundsOf(
  task: BenchmarkTask,
  seeds: readonly number[],
  workers: number,
): AsyncGenerator<number> {
  const index = ALL_TASKS.indexOf(task);
  const threads = THREADS_AVAILABLE && index >= 0 ? Math.min(workers, seeds.length) : 1;
  if (threads <= 1) {
    for (const seed of seeds) yield await boundOn(task, seed);
    return;
  }
  const pool = await openThreadPool(import.meta.url, createBoundRunner, index, threads);
  try {
    for await (const [, bound] of runInOrder(pool, seeds, 4 * threads)) yield bound;
  } finally {
    await pool.close();
  }
}
