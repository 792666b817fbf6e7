import { openInlinePool, openThreadPool, THREADS_AVAILABLE } from "../../runtime/pool.js";
import { createJobRunner, type Job, type JobSetup, type Jobs } from "./jobs.js";

/** Runs jobs on threads, or in this one when there is a single worker. */
export interface Workers {
  run<Name extends keyof Jobs>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
  ): Promise<Awaited<ReturnType<Jobs[Name]>>>;
  close(): Promise<void>;
}

export async function openWorkers(setup: JobSetup, threads: number): Promise<Workers> {
  const pool =
    threads > 1 && THREADS_AVAILABLE
      ? await openThreadPool(new URL("./jobs.js", import.meta.url).href, createJobRunner, setup, threads)
      : openInlinePool(createJobRunner(setup));
  return { run: (name, input) => pool.run({ name, input } as Job) as never, close: () => pool.close() };
}
