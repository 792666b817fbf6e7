// Saved results of any command, merged and narrowed as `beamgym report` is asked.
import type { MetricSpec } from "../../env/core/types.js";
import { withoutGround } from "../../eval/ground.js";
import { mergeBenchmarks, mergeEvaluations, type Source } from "../../eval/merge.js";
import { checkSaved, readResultsFile, withTodaysFields } from "../../eval/saved.js";
import { chosenMetrics } from "../../report/evaluation-tables.js";
import type { Report } from "../../report/save.js";
import type { TextTable } from "../../report/text-table.js";
import { InputError } from "../../runtime/errors.js";
import type { Destination } from "../../runtime/results-folder.js";
import { KINDS, kindOf, type Results, saveResults } from "./kinds.js";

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

/** The options that apply to a command's results. Those that take `agents` can be merged. */
const TAKES: Record<string, (keyof RedrawOptions)[]> = {
  eval: ["metrics", "agents", "baseline"],
  benchmark: ["agents"],
  sweep: ["metrics"],
};

function select(
  sources: Source<never>[],
  { metrics: names, agents, baseline }: RedrawOptions,
): [Results, MetricSpec[]?] {
  const first = sources[0].record as Results;
  if (first.format === "leo-beam-gym/evaluation") {
    const record = mergeEvaluations(sources, { agents, baseline, headline: names?.[0] });
    return [record, names && chosenMetrics(record, names)];
  }
  if (first.format === "leo-beam-gym/benchmark") return [mergeBenchmarks(sources, { agents })];
  if (first.format !== "leo-beam-gym/sweep") return [first];
  const points = first.points.map((point) => ({ ...point, evaluation: withTodaysFields(point.evaluation) }));
  return [{ ...first, points }, names && chosenMetrics(points[0].evaluation, names)];
}

/** `given` are folders of results, or their JSON files. */
export function redraw(given: readonly string[], options: RedrawOptions = {}): Redrawn {
  const files = given.map(readResultsFile);
  const [kind, ...others] = files.map(({ path, document: { format } }) => {
    if (Object.hasOwn(KINDS, `${format}`)) return kindOf({ format } as Results);
    const commands = Object.values(KINDS).map(({ command }) => command);
    throw new InputError(`${path} does not hold results of beamgym ${commands.join(", ")}.`);
  });
  const odd = others.findIndex((other) => other !== kind);
  if (odd >= 0) {
    throw new InputError(
      `${given[0]} is from ${kind.command} and ${given[odd + 1]} from ${others[odd].command}. Report each on its own.`,
    );
  }
  const takes = TAKES[kind.command] ?? [];
  const merges = takes.includes("agents");
  if (others.length > 0 && !merges)
    throw new InputError(`Results of ${kind.command} cannot be merged. Report each folder on its own.`);
  for (const flag of ["metrics", "agents", "baseline"] as const) {
    if (options[flag] !== undefined && !takes.includes(flag))
      throw new InputError(`--${flag} does not apply to results of ${kind.command}. Leave it out.`);
  }
  const sources = files.map((file, at) => ({ name: given[at], record: checkSaved(file) as never }));
  const [record, metrics] = select(sources, options);
  return {
    record: record.format === "leo-beam-gym/evaluation" ? withoutGround(record) : record,
    tables: () => kind.tables(record, metrics),
    page: () => kind.page(record, metrics),
    save: merges ? (destination) => saveResults(record, destination, "report") : undefined,
  };
}
