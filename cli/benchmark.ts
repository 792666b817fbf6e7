import type { Command } from "commander";
import { MAX_EPISODES } from "../eval/types.js";
import { addOutputFlags, integerIn, MAX_WORKERS, parseNames } from "./flags.js";
import type { BenchmarkFlags } from "./run-benchmark.js";

export function addBenchmarkCommand(program: Command): void {
  const command = program
    .command("benchmark")
    .description("score agents against the references of the benchmark's tasks")
    .option(
      "--agents <a,b>",
      "names, checkpoints or modules; all,slow is every built-in agent (default: gnn)",
      parseNames,
    )
    .option(
      "--suite <name>",
      "ideal, or realistic: with noisy reports, lost blocks and delay (default: ideal)",
    )
    .option("--tasks <a,b>", "the tasks to play (default: all of the suite)", parseNames)
    .option("--episodes <n>", "episodes of each task (default: the task's own)", integerIn(1, MAX_EPISODES))
    .option("--seed <s>", "the first episode's seed", integerIn(0), 0)
    .option("--no-bounds", "do not compute the tasks' bounds")
    .option("--workers <n>", "threads (default: one a core)", integerIn(1, MAX_WORKERS))
    .option("--resume", "keep the finished tasks of a stopped run in --out, and play the rest");
  addOutputFlags(command).action(async (flags: BenchmarkFlags) => {
    await (await import("./run-benchmark.js")).runBenchmark(flags);
  });
}
