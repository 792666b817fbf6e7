import { existsSync } from "node:fs";
import { join } from "node:path";
import { type BenchmarkRequest, benchmark } from "../eval/benchmark/benchmark.js";
import type { Benchmark } from "../eval/benchmark/types.js";
import { checkSaved, readResultsFile } from "../eval/saved.js";
import { summaryTables, taskTable } from "../report/benchmark-tables.js";
import { removeReport } from "../report/save.js";
import { InputError } from "../runtime/errors.js";
import { checkDestination } from "../runtime/results-folder.js";
import { saveResults } from "../tools/redraw/kinds.js";
import type { OutputFlags } from "./flags.js";
import { divertStandardOutput, print, printJson, printNotice } from "./output.js";
import { showProgress } from "./progress.js";
import { publish } from "./results.js";
import { formatTextTable } from "./table.js";

export interface BenchmarkFlags extends OutputFlags {
  agents?: string[];
  suite?: string;
  tasks?: string[];
  episodes?: number;
  seed: number;
  bounds: boolean;
  workers?: number;
  resume?: boolean;
}

/** Undefined where the run was stopped in its first task. */
function stoppedRun({ out }: BenchmarkFlags): Benchmark | undefined {
  if (out === undefined) throw new InputError("--resume needs --out, with the stopped run's folder.");
  const path = join(out, "results.json");
  if (!existsSync(path)) return undefined;
  const saved = checkSaved(readResultsFile(path));
  if (saved.format !== "leo-beam-gym/benchmark")
    throw new InputError(`${path} is not from beamgym benchmark. Give another folder with --out.`);
  return saved as Benchmark;
}

/** Saves and prints each task as it ends, and gives the folder of the results. */
export async function runBenchmark(
  flags: Omit<BenchmarkRequest, "resume"> & Pick<BenchmarkFlags, keyof OutputFlags | "resume">,
): Promise<string> {
  const { agents, suite, tasks, episodes, seed, bounds, workers } = flags;
  const resume = flags.resume ? stoppedRun(flags as BenchmarkFlags) : undefined;
  let destination = { out: flags.out, overwrite: flags.overwrite || resume !== undefined };
  checkDestination(destination);
  divertStandardOutput();
  const progress = showProgress("episodes");
  const record = await benchmark({
    ...{ agents, suite, tasks, episodes, seed, bounds, workers, resume },
    onNotice: printNotice,
    onProgress: progress.update,
    onTask(soFar) {
      progress.stop();
      const out = saveResults(soFar, destination);
      removeReport(out);
      if (out !== destination.out && soFar.pending.length > 0) printNotice(`Each task is saved in ${out}.`);
      destination = { out, overwrite: true };
      if (!flags.json)
        for (const task of soFar.tasks.slice(-1)) print(`${formatTextTable(taskTable(task))}\n`);
    },
  }).finally(progress.stop);
  if (flags.json) printJson(record);
  else print(summaryTables(record).map(formatTextTable).join("\n\n"));
  return publish(record, { ...flags, ...destination });
}
