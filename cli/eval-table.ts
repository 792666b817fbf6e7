// What `eval --verbose` prints: every metric and every warning.
import { formatComparison, formatSeeds } from "../eval/figures.js";
import { headlineOf, ranked } from "../eval/tally.js";
import type { Evaluation } from "../eval/types.js";
import {
  companionsOf,
  type Figure,
  figuresOf,
  meansText,
  otherMetricsOf,
} from "../report/evaluation-tables.js";
import { scenarioHeading } from "../report/labels.js";
import { shortfallsOf, shortfallTable } from "../report/shortfall.js";
import { adviceOf, markOf, warningsOf } from "../report/warnings.js";
import { type Column, columnsOf, formatTable, formatTextTable, terminalWidth, wrapText } from "./table.js";

const MAX_NAME_LENGTH = 32;

/** A long path keeps its end, which tells it from the others. */
export function shortName(name: string): string {
  return name.length <= MAX_NAME_LENGTH ? name : `...${name.slice(3 - MAX_NAME_LENGTH)}`;
}

export function evaluationTitle(evaluation: Evaluation): string {
  return `${scenarioHeading(evaluation)}, reward ${evaluation.reward}, ${formatSeeds(evaluation.seeds)}`;
}

function caption(evaluation: Evaluation): string {
  const { seeds, metricSpecs, headlineMetric, bestHeuristic, results } = evaluation;
  return [
    meansText(seeds.count),
    ...(metricSpecs.some(({ name }) => name === "latencyMs")
      ? ["Latency is the queueing delay, and does not include propagation."]
      : []),
    ...(results.some((result) => result.versusBestHeuristic ?? result.versusBaseline)
      ? [
          `"vs" is the paired difference in ${headlineMetric}, for which ${headlineOf(evaluation).better} is better.`,
        ]
      : []),
    ...(bestHeuristic !== null && results.length > 1 ? [`The best heuristic here is ${bestHeuristic}.`] : []),
  ].join(" ");
}

/** The headline metric with its comparisons first, and then all other metrics. The best agent is at the top. */
export function formatEvaluation(evaluation: Evaluation, width = terminalWidth()): string {
  const { headlineMetric, bestHeuristic, baseline } = evaluation;
  const results = ranked(evaluation);
  const column = columnsOf(results);
  const figureColumn = ({ name, text }: Figure): Column => column(name, text);
  const versus = (agent: string | null, field: "versusBestHeuristic" | "versusBaseline"): Column[] =>
    agent === null || results.length === 1
      ? []
      : [column(`vs ${shortName(agent)}`, (result) => formatComparison(result[field], headlineMetric))];
  const labels = [column("agent", (result) => shortName(result.agent) + markOf(result))];
  const columns = [
    ...figuresOf(headlineOf(evaluation)).map(figureColumn),
    ...versus(bestHeuristic, "versusBestHeuristic"),
    ...versus(baseline === bestHeuristic ? null : baseline, "versusBaseline"),
    ...companionsOf(evaluation).flatMap(figuresOf).map(figureColumn),
    column("violations", ({ violations }) => `${violations}`),
    column("decision ms\nmedian / p99", ({ decisionMs }) => `${decisionMs.median} / ${decisionMs.p99}`),
    ...otherMetricsOf(evaluation).flatMap(figuresOf).map(figureColumn),
  ];
  const causes = shortfallTable(shortfallsOf(evaluation));
  return [
    wrapText(evaluationTitle(evaluation), "", width),
    formatTable(labels, columns, width),
    ...[caption(evaluation), ...warningsOf(evaluation), ...adviceOf(evaluation)].map((text) =>
      wrapText(text, "", width),
    ),
    ...(causes ? [formatTextTable(causes)] : []),
  ].join("\n\n");
}
