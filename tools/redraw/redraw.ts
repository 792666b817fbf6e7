// Saved results of any command, as tables and as a page.

import { benchmarkFiles } from "../../eval/benchmark/files.js";
import type { Benchmark } from "../../eval/benchmark/types.js";
import { withoutGround } from "../../eval/ground.js";
import { mergeBenchmarks, mergeEvaluations, type Source } from "../../eval/merge.js";
import type { ReproductionRecord } from "../../eval/reproduce/run.js";
import { saveEvaluation } from "../../eval/save.js";
import { checkSaved, readResultsFile, withTodaysFields } from "../../eval/saved.js";
import type { Evaluation } from "../../eval/types.js";
import { benchmarkReport } from "../../report/benchmark.js";
import { benchmarkTables } from "../../report/benchmark-tables.js";
import { evaluationReport } from "../../report/evaluation.js";
import { chosenMetrics, evaluationTable } from "../../report/evaluation-tables.js";
import { claimsTable, reproductionReport } from "../../report/reproduction.js";
import type { Report } from "../../report/save.js";
import type { TextTable } from "../../report/text-table.js";
import { InputError } from "../../runtime/errors.js";
import { type Destination, saveFiles } from "../../runtime/results-folder.js";
import { capacityReport } from "../capacity/page.js";
import { capacityTable } from "../capacity/table.js";
import type { Capacity } from "../capacity/types.js";
import { sweepReport } from "../sweep/page.js";
import type { SweepResult } from "../sweep/result.js";
import { sweepTable } from "../sweep/table.js";

export interface RedrawOptions {
  /** The first ranks the agents. */
  metrics?: string[];
  agents?: string[];
  baseline?: string;
}

export interface Redrawn {
  record: object;
  tables(): TextTable[];
  page(): Promise<Report>;
  /** Of results that can be merged. Gives their folder. */
  save?(destination: Destination): string;
}

interface Kind {
  command: string;
  takes: (keyof RedrawOptions)[];
  merges?: boolean;
  open(sources: Source<never>[], options: RedrawOptions): Redrawn;
}

const KINDS: Record<string, Kind> = {
  "leo-beam-gym/evaluation": {
    ...{ command: "eval", takes: ["metrics", "agents", "baseline"], merges: true },
    open(sources: Source<Evaluation>[], { metrics: names, agents, baseline }) {
      const record = mergeEvaluations(sources, { agents, baseline, headline: names?.[0] });
      const metrics = names && chosenMetrics(record, names);
      return {
        record: withoutGround(record),
        tables: () => [evaluationTable(record, metrics)],
        page: () => evaluationReport(record, metrics),
        save: (destination) => saveEvaluation(record, destination, "report"),
      };
    },
  },
  "leo-beam-gym/benchmark": {
    ...{ command: "benchmark", takes: ["agents"], merges: true },
    open(sources: Source<Benchmark>[], { agents }) {
      const record = mergeBenchmarks(sources, { agents });
      return {
        record,
        tables: () => benchmarkTables(record),
        page: () => benchmarkReport(record),
        save: (destination) => saveFiles(destination, "report", benchmarkFiles(record)),
      };
    },
  },
  "leo-beam-gym/sweep": {
    ...{ command: "sweep", takes: ["metrics"] },
    open([{ record: saved }]: Source<SweepResult>[], { metrics: names }) {
      const points = saved.points.map((point) => ({
        ...point,
        evaluation: withTodaysFields(point.evaluation),
      }));
      const record = { ...saved, points };
      const metrics = names && chosenMetrics(points[0].evaluation, names);
      return {
        record,
        tables: () => [sweepTable(record, { metrics, isForPrint: true })],
        page: () => sweepReport(record, metrics),
      };
    },
  },
  "leo-beam-gym/capacity": {
    ...{ command: "capacity", takes: [] },
    open: ([{ record }]: Source<Capacity>[]) => ({
      record,
      tables: () => [capacityTable(record, true)],
      page: () => capacityReport(record),
    }),
  },
  "leo-beam-gym/reproduction": {
    ...{ command: "reproduce", takes: [] },
    open: ([{ record }]: Source<ReproductionRecord>[]) => ({
      record,
      tables: () => record.papers.map((paper) => claimsTable(record, paper)),
      page: () => reproductionReport(record),
    }),
  },
};

/** `given` are folders of results, or their JSON files. */
export function redraw(given: readonly string[], options: RedrawOptions = {}): Redrawn {
  const files = given.map(readResultsFile);
  const [kind, ...others] = files.map(({ path, document: { format } }) => {
    if (Object.hasOwn(KINDS, `${format}`)) return KINDS[`${format}`];
    const commands = Object.values(KINDS).map(({ command }) => command);
    throw new InputError(`${path} does not hold results of beamgym ${commands.join(", ")}.`);
  });
  const odd = others.findIndex((other) => other !== kind);
  if (odd >= 0) {
    throw new InputError(
      `${given[0]} is from ${kind.command} and ${given[odd + 1]} from ${others[odd].command}. Report each on its own.`,
    );
  }
  if (others.length > 0 && !kind.merges)
    throw new InputError(`Results of ${kind.command} cannot be merged. Report each folder on its own.`);
  for (const flag of ["metrics", "agents", "baseline"] as const) {
    if (options[flag] !== undefined && !kind.takes.includes(flag))
      throw new InputError(`--${flag} does not apply to results of ${kind.command}. Leave it out.`);
  }
  const sources = files.map((file, at) => ({ name: given[at], record: checkSaved(file) as never }));
  return kind.open(sources, options);
}
