// How each command's results are tabulated, saved and drawn, whether they are fresh or read back.
import type { MetricSpec } from "../../env/core/types.js";
import { benchmarkFiles } from "../../eval/benchmark/files.js";
import type { Benchmark } from "../../eval/benchmark/types.js";
import { type ReproductionRecord, reproductionFiles } from "../../eval/reproduce/run.js";
import { evaluationFiles } from "../../eval/save.js";
import type { Evaluation } from "../../eval/types.js";
import { benchmarkReport } from "../../report/benchmark.js";
import { benchmarkTables } from "../../report/benchmark-tables.js";
import { evaluationReport } from "../../report/evaluation.js";
import { evaluationTable } from "../../report/evaluation-tables.js";
import { claimsTable, reproductionReport } from "../../report/reproduction.js";
import type { Report } from "../../report/save.js";
import { type TextTable, toMarkdown } from "../../report/text-table.js";
import { type Destination, saveFiles } from "../../runtime/results-folder.js";
import type { Content } from "../../runtime/write-file.js";
import { capacityReport } from "../capacity/page.js";
import { capacityFiles, capacityTables } from "../capacity/table.js";
import type { Capacity } from "../capacity/types.js";
import { sweepReport } from "../sweep/page.js";
import { type SweepResult, sweepFiles } from "../sweep/result.js";
import { sweepTable } from "../sweep/table.js";

export type Results = Evaluation | Benchmark | SweepResult | Capacity | ReproductionRecord;

interface Kind<Of> {
  command: string;
  files(record: Of): Record<string, Content>;
  tables(record: Of, metrics?: MetricSpec[]): TextTable[];
  page(record: Of, metrics?: MetricSpec[]): Promise<Report>;
}

export const KINDS: { [Of in Results as Of["format"]]: Kind<Of> } = {
  "leo-beam-gym/evaluation": {
    ...{ command: "eval", files: evaluationFiles, page: evaluationReport },
    tables: (record, metrics) => [evaluationTable(record, metrics)],
  },
  "leo-beam-gym/benchmark": {
    ...{ command: "benchmark", tables: benchmarkTables, page: benchmarkReport },
    files: (record) => ({ ...benchmarkFiles(record), "results.md": toMarkdown(benchmarkTables(record)) }),
  },
  "leo-beam-gym/sweep": {
    ...{ command: "sweep", files: sweepFiles, page: sweepReport },
    tables: (record, metrics) => [sweepTable(record, { metrics, isForPrint: true })],
  },
  "leo-beam-gym/capacity": {
    ...{ command: "capacity", files: capacityFiles, page: capacityReport },
    tables: (record) => capacityTables(record, true),
  },
  "leo-beam-gym/reproduction": {
    ...{ command: "reproduce", files: reproductionFiles, page: reproductionReport },
    tables: (record) => record.papers.map((paper) => claimsTable(record, paper)),
  },
};

export function kindOf(record: Results): Kind<Results> {
  return KINDS[record.format];
}

/** Gives their folder. */
export function saveResults(
  record: Results,
  destination: Destination,
  label = kindOf(record).command,
): string {
  return saveFiles(destination, label, kindOf(record).files(record));
}
