import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { integerIn, MAX_WORKERS } from "./flags.js";

const EXIT_INTERRUPTED = 130;

export function addWorkerCommand(program: Command): void {
  program
    .command("worker")
    .description("run sweeps' jobs from a Redis queue")
    .requiredOption("--redis <url>", "the queue, as redis://HOST:PORT")
    .option("--workers <n>", "jobs at a time (default: one a core)", integerIn(1, MAX_WORKERS))
    .action(async (flags: { redis: string; workers?: number }) => {
      const { runWorker } = await import("../tools/sweep/worker.js");
      const stop = new AbortController();
      for (const signal of ["SIGINT", "SIGTERM"]) {
        process.on(signal, () => {
          if (stop.signal.aborted) process.exit(EXIT_INTERRUPTED);
          console.error("Finishing the running jobs. Press Ctrl-C again to leave them to another worker.");
          stop.abort();
        });
      }
      const threads = flags.workers ?? availableParallelism();
      await runWorker({ redisUrl: flags.redis, threads, signal: stop.signal, log: console.error });
    });
}
