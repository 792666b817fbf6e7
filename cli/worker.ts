import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { onStopSignal } from "../runtime/signals.js";
import { integerIn, MAX_WORKERS } from "./flags.js";

export function addWorkerCommand(program: Command): void {
  program
    .command("worker")
    .description("run sweeps' jobs from a Redis queue")
    .requiredOption("--redis <url>", "the queue, as redis://HOST:PORT")
    .option("--workers <n>", "jobs at a time (default: one a core)", integerIn(1, MAX_WORKERS))
    .action(async (flags: { redis: string; workers?: number }) => {
      const { runWorker } = await import("../tools/sweep/worker.js");
      const stop = new AbortController();
      onStopSignal(
        () => {
          console.error("Finishing the running jobs. Press Ctrl-C again to leave them to another worker.");
          stop.abort();
        },
        () => process.exit(),
      );
      const threads = flags.workers ?? availableParallelism();
      await runWorker({ redisUrl: flags.redis, threads, signal: stop.signal, log: console.error });
    });
}
