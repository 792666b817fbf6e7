// What `eval` prints without --verbose: one table and a few lines.
import { bracketsText, formatComparison, formatNumber } from "../eval/figures.js";
import { headlineOf, ranked } from "../eval/tally.js";
import type { Evaluation } from "../eval/types.js";
import { figuresOf } from "../report/evaluation-tables.js";
import { mainCauseText, shortfallsOf } from "../report/shortfall.js";
import { briefWarningsOf, markOf } from "../report/warnings.js";
import { evaluationTitle, shortName } from "./eval-table.js";
import { type Column, columnsOf, formatTable, tableWidth, terminalWidth, wrapText } from "./table.js";

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** The agent that the others are compared with, if there are others. */
function rivalOf({ baseline, bestHeuristic, results }: Evaluation): string | null {
  return results.length > 1 ? (baseline ?? bestHeuristic) : null;
}

/** The compact form leaves out the headline's interval and the tail of the decision time. */
function summaryColumns(evaluation: Evaluation, isCompact: boolean): Column[] {
  const { headlineMetric, baseline } = evaluation;
  const results = ranked(evaluation);
  const column = columnsOf(results);
  const meanColumn = (name: string, title: string, format: (mean: number) => string): Column | undefined =>
    name !== headlineMetric && name in results[0].metrics
      ? column(title, ({ metrics }) => format(metrics[name].mean))
      : undefined;
  const rival = rivalOf(evaluation);
  return [
    ...figuresOf(headlineOf(evaluation)).map(({ name, text }) =>
      column(name, (result) => (isCompact ? text(result).split(" [")[0] : text(result))),
    ),
    rival !== null &&
      column(`vs ${shortName(rival)}`, (result) =>
        formatComparison(
          baseline === null ? result.versusBestHeuristic : result.versusBaseline,
          headlineMetric,
        ),
      ),
    meanColumn("servedShare", "carried", percent) ?? meanColumn("throughputMbps", "Mbit/s", formatNumber),
    meanColumn("lateShare", "late", percent),
    results.some(({ violations }) => violations > 0) &&
      column("violations", ({ violations }) => `${violations}`),
    isCompact
      ? column("decision", ({ decisionMs }) => `${decisionMs.median} ms`)
      : column("decision ms\nmedian / p99", ({ decisionMs }) => `${decisionMs.median} / ${decisionMs.p99}`),
  ].filter((each) => typeof each === "object");
}

function caption(evaluation: Evaluation): string {
  const { headlineMetric, seeds, baseline } = evaluation;
  const rival = baseline === null ? " from the best heuristic" : "";
  return [
    `${headlineOf(evaluation).better === "lower" ? "Lower" : "Higher"} ${headlineMetric} is better.`,
    ...(rivalOf(evaluation) === null ? [] : [`"vs" is the paired difference${rival}.`]),
    ...(seeds.count > 1 ? [`Brackets hold ${bracketsText(seeds.count)}.`] : []),
  ].join(" ");
}

/** The best agent is at the top. */
export function formatSummary(evaluation: Evaluation, width = terminalWidth()): string {
  const results = ranked(evaluation);
  const isAllMarked = results.every(({ queuesGrowing }) => queuesGrowing);
  const labels = [
    columnsOf(results)("agent", (result) => shortName(result.agent) + (isAllMarked ? "" : markOf(result))),
  ];
  const isCompact = tableWidth([...labels, ...summaryColumns(evaluation, false)]) > width;
  const [shortfall] = shortfallsOf(evaluation);
  const lines = [
    caption(evaluation),
    ...briefWarningsOf(evaluation),
    ...(shortfall?.binds ? [mainCauseText(shortfall)] : []),
  ];
  return [
    wrapText(evaluationTitle(evaluation), "", width),
    formatTable(labels, summaryColumns(evaluation, isCompact), width),
    lines.map((line) => wrapText(line, "", width)).join("\n"),
  ].join("\n\n");
}
