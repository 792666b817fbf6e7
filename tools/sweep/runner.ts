import { threadsCanMake } from "../../eval/evaluate.js";
import { openInlinePool } from "../../runtime/pool.js";
import { idOfJob, type Job } from "./job.js";
import { createJobRunner, openJobThreads } from "./run-job.js";
import type { Store } from "./store.js";

/** Where a sweep's jobs run. */
export interface Runner {
  /** How many jobs to hand it at a time. */
  readonly capacity: number;
  /** Leaves the job's result, and any checkpoint, in the sweep's store. */
  run(job: Job): Promise<void>;
  /** Gives up the jobs that are left. */
  close(): Promise<void>;
}

export async function openLocalRunner(store: Store, envId: string, workers: number): Promise<Runner> {
  const threads = threadsCanMake(envId) ? workers : 1;
  const pool =
    threads > 1 ? await openJobThreads(store, threads) : openInlinePool(createJobRunner(store.folder));
  return {
    capacity: threads,
    run: async (job) => store.writeResult(idOfJob(job), await pool.run(job)),
    close: () => pool.close(),
  };
}
