// The report of `eval`.
import type { MetricSpec } from "../env/core/types.js";
import { type Content, formatFigure, markup, shorten } from "../env/render/markup.js";
import { formatSeeds, spreadText } from "../eval/figures.js";
import { headlineOf, ranked } from "../eval/tally.js";
import type { AgentResult, Evaluation } from "../eval/types.js";
import { agentCell, comparisonCell, DECISION_TIME_NOTE, intervalsNote, metricTitle } from "./cells.js";
import { type Chart, chartGrid } from "./chart.js";
import { backlogPlot, epfdPlots, latencyPlots, linkPlots } from "./distributions.js";
import { companionsOf, figuresOf, otherMetricsOf } from "./evaluation-tables.js";
import { groundSections } from "./ground.js";
import { describeScenario, scenarioTitle, sinrName } from "./labels.js";
import { badge, type Column, note, noticeList, provenance, renderPage, section, table } from "./page.js";
import { drawIntervals, drawPlots, type Plot, suitedScale } from "./plots.js";
import type { Report } from "./save.js";
import { shortfallsOf } from "./shortfall.js";
import { shortfallSection } from "./shortfall-section.js";
import { stacked } from "./text-table.js";
import { adviceOf, warningsOf } from "./warnings.js";

/** On a linear scale, an agent this many times worse than the best would squeeze the others together. */
const LOG_SPAN = 5;

function metricColumns<Row>(
  metrics: readonly MetricSpec[],
  resultOf: (row: Row) => AgentResult,
): Column<Row>[] {
  return metrics
    .flatMap(figuresOf)
    .map((figure) => ({ title: metricTitle(figure), cell: (row) => stacked(figure.text(resultOf(row))) }));
}

/** The headline metric, its paired differences, the load carried and the violations, for rows that each hold a result. */
export function headlineColumns<Row>(
  evaluation: Evaluation,
  rows: readonly Row[],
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
    ...metricColumns([metric], resultOf),
    ...(bestHeuristic !== null && results.length > 1
      ? [versus("Against the best heuristic", bestHeuristicName, "versusBestHeuristic")]
      : []),
    ...(baseline !== null && baseline !== bestHeuristicName
      ? [versus("Against the baseline", baseline, "versusBaseline")]
      : []),
    ...metricColumns(companionsOf(evaluation, rows.map(resultOf)), resultOf),
    { title: "Violations", cell: violations },
  ];
}

/** So many fit across a page. */
const METRICS_PER_TABLE = 7;

function tables(
  evaluation: Evaluation,
  shown: readonly MetricSpec[],
): { headline: Content; others: Content } {
  const { results, bestHeuristic } = evaluation;
  const rows = ranked(evaluation);
  const agent: Column<AgentResult> = {
    title: "Agent",
    isText: true,
    cell: (result) => agentCell(result, results.indexOf(result)),
  };
  const time: Column<AgentResult> = {
    title: markup`Decision time (ms)<small>median / 99th percentile</small>`,
    cell: ({ decisionMs }) => `${formatFigure(decisionMs.median)} / ${formatFigure(decisionMs.p99)}`,
  };
  const columns = headlineColumns(evaluation, rows, (result) => result, bestHeuristic);
  const others = metricColumns<AgentResult>(
    otherMetricsOf(evaluation).filter((metric) => shown.includes(metric)),
    (result) => result,
  );
  const count = Math.ceil(others.length / METRICS_PER_TABLE);
  const each = Math.ceil(others.length / count);
  const parts = Array.from({ length: count }, (_, at) =>
    table(`Other metrics ${at + 1}`, rows, [agent, ...others.slice(at * each, (at + 1) * each)]),
  );
  return {
    headline: table("Comparison", rows, [agent, ...columns, time]),
    others: count > 0 && section("Other metrics", parts),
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
    caption: `The ${better === "lower" ? "bottom" : "top"} left is best. ${DECISION_TIME_NOTE}`,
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
  const { bestHeuristic, seeds } = evaluation;
  const results = ranked(evaluation);
  const { name, label, better } = headlineOf(evaluation);
  const means = results.map(({ agent, metrics }) => ({ name: agent, ...metrics[name] }));
  const differences = results.flatMap(({ agent, versusBestHeuristic: versus }) =>
    versus ? { name: agent, ...versus.metrics[name].absolute } : [],
  );
  const headline = await drawIntervals({
    id: "headline",
    title: label,
    caption: `${spreadText(seeds.count)}; ${better} is better.`,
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
    caption: `An agent to the ${better === "lower" ? "left" : "right"} of zero beats the best heuristic. If the differences span a wide range, the axis is logarithmic on both sides of zero.`,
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
  metrics: readonly MetricSpec[] = evaluation.metricSpecs,
): Promise<{ body: Content; charts: Chart[] }> {
  const { results, seeds } = evaluation;
  const series = results.map(({ agent }) => agent);
  const { plots, sitesLeftOut } = epfdPlots(results);
  const comparison = [
    ...(await intervalCharts(evaluation, series)),
    ...(await drawPlots([speedPlot(results, headlineOf(evaluation))], series)),
  ];
  const queues = await drawPlots([...latencyPlots(results), backlogPlot(evaluation)], series);
  const links = await drawPlots(linkPlots(results, sinrName(evaluation)), series);
  const epfd = await drawPlots(plots, series);
  const { headline, others } = tables(evaluation, metrics);
  const ground = await groundSections(evaluation);
  const shortfall = shortfallSection(shortfallsOf(evaluation));
  const body = [
    section(
      "Comparison",
      headline,
      noticeList([...warningsOf(evaluation), ...adviceOf(evaluation)]),
      note(intervalsNote(seeds.count)),
      chartGrid(comparison),
    ),
    others,
    shortfall.body,
    ground.body,
    queues.length > 0 && section("Queues", chartGrid(queues)),
    links.length > 0 && section("Links", chartGrid(links)),
    epfd.length > 0 &&
      section(
        "Protected sites",
        sitesLeftOut > 0 &&
          note(`These have the least margin. The other ${sitesLeftOut} are in results.json.`),
        chartGrid(epfd),
      ),
  ];
  return {
    body,
    charts: [...comparison, ...shortfall.charts, ...ground.charts, ...queues, ...links, ...epfd],
  };
}

export async function evaluationReport(
  evaluation: Evaluation,
  metrics?: readonly MetricSpec[],
): Promise<Report> {
  const { reward, command, notices, scenario, packageVersion } = evaluation;
  const { body, charts } = await evaluationSections(evaluation, metrics);
  const { place, preset } = describeScenario(evaluation);
  const seeds = formatSeeds(evaluation.seeds);
  const html = renderPage({
    kind: "Evaluation",
    title: scenarioTitle(evaluation),
    summary: `Every agent plays the same episodes: ${seeds}, with the reward ${reward}.${place && ` The other settings are those of ${preset}.`}`,
    body: [
      noticeList(notices, scenario),
      body,
      provenance(
        command,
        { Scenario: preset, Reward: reward, Episodes: seeds, Version: `leo-beam-gym ${packageVersion}` },
        scenario,
      ),
    ],
  });
  return { html, charts };
}
