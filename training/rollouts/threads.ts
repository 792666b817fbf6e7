import { openInlinePool, openThreadPool, THREADS_AVAILABLE } from "../../runtime/pool.js";
import type { ChosenBackend } from "../backend.js";
import { createJobRunner, type Job, type JobSetup, type Jobs } from "./jobs.js";

/** Runs jobs on threads, or in this one when there is a single one. */
export interface Threads {
  /** The first thread chooses it, and all others must take it, so that their gradients agree. */
  backend: ChosenBackend;
  run<Name extends keyof Jobs>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
  ): Promise<Awaited<ReturnType<Jobs[Name]>>>;
  close(): Promise<void>;
}

export async function openThreads({ settings, backend }: JobSetup, threads: number): Promise<Threads> {
  const pool =
    threads > 1 && THREADS_AVAILABLE
      ? await openThreadPool(new URL("./jobs.js", import.meta.url).href, createJobRunner, settings, threads)
      : openInlinePool(createJobRunner(settings));
  try {
    const chosen = (await pool.run({ name: "backend", input: undefined, backend })) as ChosenBackend;
    return {
      backend: chosen,
      run: (name, input) => pool.run({ ...({ name, input } as Job), backend: chosen.name }) as never,
      close: () => pool.close(),
    };
  } catch (error) {
    await pool.close();
    throw error;
  }
}
