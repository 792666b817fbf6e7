import { formatComparison, formatInterval, formatSeeds } from "../eval/figures.js";
import type { Evaluation } from "../eval/types.js";
import { type Column, columnsOf, formatTable, terminalWidth, wrapText } from "./table.js";

const MAX_NAME_LENGTH = 32;

/** A long path keeps its end, which tells it from the others. */
export function shortName(name: string): string {
  return name.length <= MAX_NAME_LENGTH ? name : `...${name.slice(3 - MAX_NAME_LENGTH)}`;
}

function caption({ seeds, metricSpecs, headlineMetric, bestHeuristic, results }: Evaluation): string {
  const better = metricSpecs.find(({ name }) => name === headlineMetric)?.better;
  return [
    seeds.count === 1
      ? "One episode gives no intervals."
      : "Means, with 95% bootstrap intervals in brackets.",
    ...(results.some((result) => result.versusBestHeuristic ?? result.versusBaseline)
      ? [`"vs" is the paired difference in ${headlineMetric}, for which ${better} is better.`]
      : []),
    ...(bestHeuristic !== null && results.length > 1 ? [`The best heuristic here is ${bestHeuristic}.`] : []),
  ].join(" ");
}

/** The headline metric with its comparisons first, and then all other metrics. */
export function formatEvaluation(evaluation: Evaluation, width = terminalWidth()): string {
  const { results, headlineMetric, bestHeuristic, baseline, seeds } = evaluation;
  const column = columnsOf(results);
  const metricColumn = (name: string): Column => column(name, ({ metrics }) => formatInterval(metrics[name]));
  const versus = (agent: string | null, field: "versusBestHeuristic" | "versusBaseline"): Column[] =>
    agent === null || results.length === 1
      ? []
      : [column(`vs ${shortName(agent)}`, (result) => formatComparison(result[field], headlineMetric))];
  const labels = [column("agent", ({ agent }) => shortName(agent))];
  const headline = [
    metricColumn(headlineMetric),
    ...versus(bestHeuristic, "versusBestHeuristic"),
    ...versus(baseline === bestHeuristic ? null : baseline, "versusBaseline"),
    column("violations", ({ violations }) => `${violations}`),
    column("decision ms\nmedian / p99", ({ decisionMs }) => `${decisionMs.median} / ${decisionMs.p99}`),
  ];
  const others = evaluation.metricSpecs.flatMap(({ name }) =>
    name === headlineMetric ? [] : metricColumn(name),
  );
  const title = `${evaluation.env}, scenario ${evaluation.scenarioName}, reward ${evaluation.reward}, ${formatSeeds(seeds)}`;
  return [
    wrapText(title, "", width),
    formatTable(labels, headline, width),
    formatTable(labels, others, width),
    wrapText(caption(evaluation), "", width),
  ]
    .filter((part) => part !== "")
    .join("\n\n");
}
