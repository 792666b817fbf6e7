import { type Command, Option } from "commander";
import { addImportFlag, integerIn, MAX_WORKERS } from "./flags.js";
import type { SweepFlags } from "./run-sweep.js";

export function addSweepCommand(program: Command): void {
  addImportFlag(
    program
      .command("sweep")
      .description("run a grid of trainings and evaluations; run it again to resume")
      .argument("<file>", "the sweep, in YAML or JSON"),
  )
    .addOption(
      new Option("--workers <n>", "local threads (default: one a core)")
        .argParser(integerIn(1, MAX_WORKERS))
        .conflicts("redis"),
    )
    .option("--redis <url>", "send the jobs to `beamgym worker` processes through this Redis")
    .option("--dry-run", "check the sweep and count its jobs, but run none")
    .option("--out <dir>", "where to keep finished jobs and the results (default: results/FILE-HASH)")
    .option("--overwrite", "replace the results of another sweep in that folder")
    .option("--no-report", "do not write report.html and its charts")
    .option("--json", "print one JSON document instead of the table")
    .action(async (path: string, flags: SweepFlags) => {
      const { runSweepFile } = await import("./run-sweep.js");
      await runSweepFile(path, flags);
    });
}
