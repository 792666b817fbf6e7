// The report of `eval`.
import type { MetricSpec } from "../env/core/types.js";
import { type Content, formatFigure, markup, shorten } from "../env/render/markup.js";
import { formatSeeds } from "../eval/figures.js";
import type { AgentResult, Evaluation } from "../eval/types.js";
import { agentCell, comparisonCell, headlineOf, intervalCell, intervalsNote, metricTitle } from "./cells.js";
import { type Chart, chartGrid } from "./chart.js";
import { backlogPlot, epfdPlots, latencyPlots } from "./distributions.js";
import { badge, type Column, note, noticeList, provenance, renderPage, section, table } from "./page.js";
import { drawIntervals, drawPlots, type Plot, suitedScale } from "./plots.js";
import type { Report } from "./save.js";

/** On a linear scale, an agent this many times worse than the best would squeeze the others together. */
const LOG_SPAN = 5;

/** The headline metric, its paired differences and the violations, for rows that each hold a result. */
export function headlineColumns<Row>(
  evaluation: Evaluation,
  resultOf: (row: Row) => AgentResult,
  bestHeuristicName: string | null,
): Column<Row>[] {
  const { bestHeuristic, baseline, seeds, results } = evaluation;
  const metric = headlineOf(evaluation);
  const versus = (
    title: string,
    name: string | null,
    field: "versusBestHeuristic" | "versusBaseline",
  ): Column<Row> => ({
    title: markup`${title}<small>${name && shorten(name, 32)}</small>`,
    cell: (row) => comparisonCell(resultOf(row)[field], metric, seeds.count),
  });
  const violations = (row: Row): Content => {
    const { violations: count } = resultOf(row);
    return count > 0 ? badge("bad", formatFigure(count)) : "0";
  };
  return [
    { title: metricTitle(metric), cell: (row) => intervalCell(resultOf(row).metrics[metric.name]) },
    ...(bestHeuristic !== null && results.length > 1
      ? [versus("Against the best heuristic", bestHeuristicName, "versusBestHeuristic")]
      : []),
    ...(baseline !== null && baseline !== bestHeuristicName
      ? [versus("Against the baseline", baseline, "versusBaseline")]
      : []),
    { title: "Violations", cell: violations },
  ];
}

function tables(evaluation: Evaluation): { headline: Content; others: Content } {
  const { results, metricSpecs, headlineMetric, bestHeuristic } = evaluation;
  const agent: Column<AgentResult> = {
    title: "Agent",
    isText: true,
    cell: (result) => agentCell(result.agent, results.indexOf(result)),
  };
  const time: Column<AgentResult> = {
    title: markup`Decision time (ms)<small>median / 99th percentile</small>`,
    cell: ({ decisionMs }) => `${formatFigure(decisionMs.median)} / ${formatFigure(decisionMs.p99)}`,
  };
  const columns = headlineColumns<AgentResult>(evaluation, (result) => result, bestHeuristic);
  const others = metricSpecs
    .filter(({ name }) => name !== headlineMetric)
    .map(
      (metric): Column<AgentResult> => ({
        title: metricTitle(metric),
        cell: ({ metrics }) => intervalCell(metrics[metric.name]),
      }),
    );
  return {
    headline: table("Comparison", results, [agent, ...columns, time]),
    others:
      others.length > 0 && section("Other metrics", table("Other metrics", results, [agent, ...others])),
  };
}

function speedPlot(results: readonly AgentResult[], { name, label, better }: MetricSpec): Plot {
  const points = results.map(({ agent, metrics, decisionMs }) => {
    const { mean: y, low, high } = metrics[name];
    return { series: agent, x: decisionMs.median, y, low, high };
  });
  return {
    id: "quality-against-time",
    title: "Quality against decision time",
    caption: `The ${better === "lower" ? "bottom" : "top"} left is best. Times are of the machine that ran this.`,
    kind: "dots",
    xLabel: "Median decision time (ms)",
    yLabel: label,
    xScale: "log",
    yScale: suitedScale(
      points.map(({ y }) => y),
      LOG_SPAN,
    ),
    points,
  };
}

async function intervalCharts(evaluation: Evaluation, series: string[]): Promise<Chart[]> {
  const { results, bestHeuristic } = evaluation;
  const { name, label, better } = headlineOf(evaluation);
  const means = results.map(({ agent, metrics }) => ({ name: agent, ...metrics[name] }));
  const differences = results.flatMap(({ agent, versusBestHeuristic: versus }) =>
    versus ? { name: agent, ...versus.metrics[name].absolute } : [],
  );
  const headline = await drawIntervals({
    id: "headline",
    title: label,
    caption: `Means and 95% intervals; ${better} is better.`,
    label,
    rows: means,
    series,
    scale: suitedScale(
      means.map(({ mean }) => mean),
      LOG_SPAN,
    ),
  });
  if (differences.length === 0) return [headline];
  const paired = await drawIntervals({
    id: "paired-difference",
    title: `Paired difference from ${bestHeuristic}`,
    caption: `An agent to the ${better === "lower" ? "left" : "right"} of zero beats the best heuristic. A wide span is drawn on a log scale to each side.`,
    label: `Difference: ${label}`,
    rows: differences,
    series,
    scale: "symlog",
    zeroLine: true,
  });
  return [headline, paired];
}

/** The sections of one evaluation, and their charts. */
export async function evaluationSections(
  evaluation: Evaluation,
): Promise<{ body: Content; charts: Chart[] }> {
  const { results, seeds } = evaluation;
  const series = results.map(({ agent }) => agent);
  const { plots, sitesLeftOut } = epfdPlots(results);
  const comparison = [
    ...(await intervalCharts(evaluation, series)),
    ...(await drawPlots([speedPlot(results, headlineOf(evaluation))], series)),
  ];
  const queues = await drawPlots([...latencyPlots(results), backlogPlot(results)], series);
  const epfd = await drawPlots(plots, series);
  const { headline, others } = tables(evaluation);
  const body = [
    section("Comparison", headline, note(intervalsNote(seeds.count)), chartGrid(comparison)),
    others,
    queues.length > 0 && section("Queues", chartGrid(queues)),
    epfd.length > 0 &&
      section(
        "Protected sites",
        sitesLeftOut > 0 &&
          note(`These have the least margin. The other ${sitesLeftOut} are in results.json.`),
        chartGrid(epfd),
      ),
  ];
  return { body, charts: [...comparison, ...queues, ...epfd] };
}

export async function evaluationReport(evaluation: Evaluation): Promise<Report> {
  const { env, scenarioName, reward, command, notices, scenario } = evaluation;
  const { body, charts } = await evaluationSections(evaluation);
  const seeds = formatSeeds(evaluation.seeds);
  const html = renderPage({
    kind: "Evaluation",
    title: `${env}, ${scenarioName}`,
    summary: `Every agent plays the same episodes: ${seeds}, with the reward ${reward}.`,
    body: [
      noticeList(notices),
      body,
      provenance(command, { Scenario: scenarioName, Reward: reward, Episodes: seeds }, scenario),
    ],
  });
  return { html, charts };
}
