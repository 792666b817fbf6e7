// Which figures of an evaluation a table shows, and its table for print.
import type { MetricSpec } from "../env/core/types.js";
import {
  bracketsText,
  formatComparison,
  formatInterval,
  formatNumber,
  formatSeeds,
} from "../eval/figures.js";
import type { Interval } from "../eval/statistics.js";
import { headlineOf, ranked } from "../eval/tally.js";
import type { AgentResult, Evaluation } from "../eval/types.js";
import { lookUp } from "../runtime/errors.js";
import { scenarioHeading } from "./labels.js";
import { columnsOf, type TextColumn, type TextTable } from "./text-table.js";
import { markOf, warningsOf } from "./warnings.js";

/** A metric's mean, or its worst episode. */
export interface Figure extends MetricSpec {
  of(result: Pick<AgentResult, "metrics" | "worst">): Interval;
  text(result: Pick<AgentResult, "metrics" | "worst">): string;
}

export function figuresOf(spec: MetricSpec): Figure[] {
  const figure = (names: Partial<MetricSpec>, of: Figure["of"], format = formatInterval): Figure => ({
    ...{ ...spec, ...names, of },
    text: (result) => (of(result).mean === spec.noValue ? "-" : format(of(result))),
  });
  const mean = figure({}, ({ metrics }) => metrics[spec.name]);
  if (!spec.showWorst) return [mean];
  const names = { name: `worst ${spec.name}`, label: `${spec.label}, worst episode` };
  const worst: Figure["of"] = (result) => {
    const value = result.worst?.[spec.name] ?? Number.NaN;
    return { mean: value, low: value, high: value };
  };
  return [figure(names, worst, ({ mean: value }) => formatNumber(value)), mean];
}

/** The headline must not be read without these. `results` are all that the table holds. */
export function companionsOf(evaluation: Evaluation, results = evaluation.results): MetricSpec[] {
  const { metricSpecs, headlineMetric } = evaluation;
  const names = [
    "lateShare",
    "servedShare",
    headlineMetric === "latencyMs" && "propagationDelayMs",
    results.some(({ metrics }) => metrics.coverageShare?.mean < 1) && "coverageShare",
  ];
  return names.flatMap((name) => metricSpecs.filter((spec) => spec.name === name && name !== headlineMetric));
}

export function otherMetricsOf(evaluation: Evaluation): MetricSpec[] {
  const leading = [headlineOf(evaluation), ...companionsOf(evaluation)];
  return evaluation.metricSpecs.filter((spec) => !leading.includes(spec));
}

export function chosenMetrics({ metricSpecs }: Evaluation, names: readonly string[]): MetricSpec[] {
  const byName = Object.fromEntries(metricSpecs.map((spec) => [spec.name, spec]));
  return [...new Set(names)].map((name) => lookUp("metric", name, byName));
}

export function meansText(episodes: number): string {
  if (episodes === 1) return "One episode gives no intervals.";
  return `Means over ${episodes} episodes. Brackets hold ${bracketsText(episodes)}.`;
}

/** With the best in bold, unless all print alike. */
function figureColumn(figure: Figure, results: readonly AgentResult[]): TextColumn {
  const cells = results.map(figure.text);
  const means = cells.map((cell) => (figure.better === "lower" ? 1 : -1) * Number.parseFloat(cell));
  const least = Math.min(...means.filter(Number.isFinite));
  const best = [...means.keys()].filter((row) => means[row] === least);
  return { title: figure.label, cells, best: best.length < cells.length ? best : [] };
}

export function evaluationTable(evaluation: Evaluation, metrics?: readonly MetricSpec[]): TextTable {
  const results = ranked(evaluation);
  const { seeds, metricSpecs, headlineMetric, baseline } = evaluation;
  const tail = metricSpecs.filter(({ name }) => headlineMetric === "latencyMs" && name === "latencyP99Ms");
  const figures = (metrics ?? [headlineOf(evaluation), ...tail, ...companionsOf(evaluation)]).flatMap(
    figuresOf,
  );
  const column = columnsOf(results);
  const columns = figures.map((figure) => figureColumn(figure, results));
  return {
    title: [scenarioHeading(evaluation), formatSeeds(seeds)].join(", "),
    labels: [column("Agent", (result) => result.agent + markOf(result))],
    columns: [
      ...columns,
      ...(baseline === null || results.length === 1
        ? []
        : [
            column(`Against ${baseline}`, ({ versusBaseline }) =>
              formatComparison(versusBaseline, headlineMetric),
            ),
          ]),
      ...(results.some(({ violations }) => violations > 0)
        ? [column("Violations", ({ violations }) => `${violations}`)]
        : []),
    ],
    caption: [
      meansText(seeds.count),
      ...(columns.some(({ best }) => best?.length) ? ["The best mean is in bold."] : []),
      ...(baseline === null || results.length === 1
        ? []
        : [`Differences are in ${headlineOf(evaluation).label}, paired by seed.`]),
      ...warningsOf(evaluation),
    ].join(" "),
  };
}
