// The server's evaluations. With a folder they are the commands themselves, so that the files are the same.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Runners } from "../tools/serve/job.js";
import { printNotice } from "./output.js";

function resultsIn(folder: string): object {
  return JSON.parse(readFileSync(join(folder, "results.json"), "utf8"));
}

export const runners: Runners = {
  async evaluate(request, output) {
    if (output.out !== undefined)
      return resultsIn(await (await import("./run-evaluation.js")).runEvaluation(request, output));
    return (await import("../eval/evaluate.js")).evaluate({ ...request, onNotice: printNotice });
  },
  async benchmark(request, output) {
    if (output.out !== undefined)
      return resultsIn(
        await (await import("./run-benchmark.js")).runBenchmark({ ...request, ...output, resume: false }),
      );
    return (await import("../eval/benchmark/benchmark.js")).benchmark({ ...request, onNotice: printNotice });
  },
};
