import { InputError } from "./errors.js";
import { importedModules } from "./imports.js";
import { fromOutcome } from "./outcome.js";
import type { ThreadSetup } from "./pool-thread.js";
import { THREAD_MODULES } from "./thread-modules.js";

export interface Pool<Task, Result> {
  run(task: Task): Promise<Result>;
  /** Stops at once, whatever is running. */
  close(): Promise<void>;
}

/** Called once in each thread, to give the function that does its tasks. */
export type RunnerFactory<Setup, Task, Result> = (setup: Setup) => (task: Task) => Promise<Result>;

/** Threads load compiled JavaScript, which is not there when the sources run through vitest or tsx. */
export const THREADS_AVAILABLE = import.meta.url.endsWith(".js");

/** `factory` must be exported under its own name by the module at `moduleUrl`. */
export async function openThreadPool<Setup, Task, Result>(
  moduleUrl: string,
  factory: RunnerFactory<Setup, Task, Result>,
  setup: Setup,
  threads: number,
): Promise<Pool<Task, Result>> {
  const { Piscina } = await import("piscina");
  const workerData: ThreadSetup = {
    moduleUrl,
    factoryName: factory.name,
    setup,
    ownModules: THREAD_MODULES,
    imports: importedModules(),
  };
  const piscina = new Piscina({
    filename: new URL("./pool-thread.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    workerData,
    // Otherwise a task that finds no free thread goes to the back, and holds up all results after it.
    stricterFIFO: true,
    // Keeps each thread's event loop running between tasks, for the sake of users' modules.
    atomics: "disabled",
  });
  let idleFailure: Error | undefined;
  piscina.on("error", (error) => {
    idleFailure ??= error;
  });
  return {
    async run(task) {
      if (idleFailure) explainThreadDeath(idleFailure);
      return fromOutcome(await piscina.run(task).catch(explainThreadDeath));
    },
    close: () => piscina.destroy(),
  };
}

function explainThreadDeath(error: NodeJS.ErrnoException): never {
  if (error?.code === "ERR_WORKER_OUT_OF_MEMORY") {
    throw new InputError("A worker thread ran out of memory. Use a smaller scenario or fewer workers.");
  }
  // One that was thrown outside any task, as by a timer, has lost its class on the way.
  throw error?.name === InputError.name ? new InputError(error.message) : error;
}

/** Runs tasks one after another in this thread. */
export function openInlinePool<Task, Result>(runTask: (task: Task) => Promise<Result>): Pool<Task, Result> {
  let last: Promise<unknown> = Promise.resolve();
  let closed = false;
  return {
    run(task) {
      // A turn of the event loop between tasks lets timers and signal handlers run.
      const turn = last.then(() => new Promise(setImmediate));
      const result = turn.then(() =>
        closed ? Promise.reject(new Error("The pool is closed.")) : runTask(task),
      );
      last = result.catch(() => {});
      return result;
    },
    async close() {
      closed = true;
    },
  };
}

/** Gives results in the tasks' order, whichever finishes first, with at most `lookahead` under way or waiting. */
export async function* runInOrder<Task, Result>(
  pool: Pool<Task, Result>,
  tasks: readonly Task[],
  lookahead: number,
): AsyncGenerator<[Task, Result]> {
  const started: Promise<Result>[] = [];
  for (const [index, task] of tasks.entries()) {
    for (const next of tasks.slice(index + started.length, index + lookahead)) {
      const result = pool.run(next);
      // Its failure is thrown when its turn comes.
      result.catch(() => {});
      started.push(result);
    }
    yield [task, (await started.shift()) as Result];
  }
}
