// The report of a sweep.
import type { MetricSpec } from "../../env/core/types.js";
import { type Content, shorten } from "../../env/render/markup.js";
import { counted } from "../../env/scenario/text.js";
import { formatSeeds, spreadText } from "../../eval/figures.js";
import { headlineOf, ranked } from "../../eval/tally.js";
import type { AgentResult } from "../../eval/types.js";
import { agentCell, intervalsNote } from "../../report/cells.js";
import { type Chart, chartGrid } from "../../report/chart.js";
import { evaluationSections, headlineColumns } from "../../report/evaluation.js";
import { settingLabel } from "../../report/labels.js";
import { type Column, note, noticeList, provenance, renderPage, section, table } from "../../report/page.js";
import { withoutFolders } from "../../report/paths.js";
import { drawPlots, type Plot, suitedScale } from "../../report/plots.js";
import type { Report } from "../../report/save.js";
import { GROWING_NOTE } from "../../report/warnings.js";
import { pooledNotes } from "./pooled.js";
import { type SweepPoint, type SweepResult, settingText } from "./result.js";

const MAX_CHARTS = 24;
const MAX_ROWS = 2000;

/** What varies between points: the scenario, or one setting. */
interface Axis {
  name: string;
  valueAt(point: SweepPoint): unknown;
}

function axesOf({ scenarios, grid }: SweepResult): Axis[] {
  const settings = Object.keys(grid)
    .filter((path) => grid[path].length > 1)
    .map((path): Axis => ({ name: path, valueAt: ({ settings }) => settings[path] }));
  return scenarios.length > 1
    ? [...settings, { name: "scenario", valueAt: ({ scenario }) => scenario }]
    : settings;
}

/** The points along `axis`, for each choice of the other axes' values. */
function slicesAlong(axis: Axis, axes: Axis[], points: SweepPoint[]): [held: string, SweepPoint[]][] {
  const slices = new Map<string, SweepPoint[]>();
  for (const point of points) {
    const held = axes
      .filter((other) => other !== axis)
      .map((other) => `${settingLabel(other.name)} = ${withoutFolders(settingText(other.valueAt(point)))}`)
      .join(", ");
    slices.set(held, [...(slices.get(held) ?? []), point]);
  }
  return [...slices];
}

function curve(metric: MetricSpec, axis: Axis, held: string, slice: SweepPoint[]): Omit<Plot, "id"> {
  const values = slice.map(axis.valueAt);
  const isNumeric = values.every((value) => typeof value === "number");
  const points = slice.flatMap(({ evaluation }, at) =>
    evaluation.results.map(({ agent, metrics }) => {
      const { mean: y, low, high } = metrics[metric.name];
      const x = isNumeric ? values[at] : withoutFolders(settingText(values[at]));
      return { series: agent, x, y: y === metric.noValue ? Number.NaN : y, low, high };
    }),
  );
  return {
    title: held ? `${metric.label}, with ${held}` : metric.label,
    caption: `${spreadText(slice[0].evaluation.seeds.count)}; ${metric.better} is better.`,
    kind: isNumeric ? "line" : "dots",
    xLabel: settingLabel(axis.name),
    yLabel: metric.label,
    xScale: isNumeric ? suitedScale(values) : undefined,
    yScale: suitedScale(points.map(({ y }) => y)),
    points,
  };
}

/** The headline metric comes first, as only so many charts are drawn. */
function curves(sweep: SweepResult, chosen?: readonly MetricSpec[]): Plot[] {
  const [{ evaluation }] = sweep.points;
  const headline = headlineOf(evaluation);
  const axes = axesOf(sweep);
  // Scenarios are an axis to draw along only where no setting is swept.
  const drawn = axes.length > 1 && sweep.scenarios.length > 1 ? axes.slice(0, -1) : axes;
  const metrics = chosen ?? [headline, ...evaluation.metricSpecs.filter((metric) => metric !== headline)];
  // A swept setting may add a metric, which then has no curve.
  const shared = metrics.filter(({ name }) =>
    sweep.points.every((point) => point.evaluation.metricSpecs.some((spec) => spec.name === name)),
  );
  return shared.flatMap((metric) =>
    drawn
      .flatMap((axis) =>
        slicesAlong(axis, axes, sweep.points).map(([held, slice]) => curve(metric, axis, held, slice)),
      )
      .map((plot, index) => ({ ...plot, id: `${metric.name}-${index + 1}` })),
  );
}

async function sweepSections(
  sweep: SweepResult,
  metrics?: readonly MetricSpec[],
): Promise<{ body: Content; charts: Chart[] }> {
  const [{ evaluation }] = sweep.points;
  const rows = sweep.points.flatMap((point) => ranked(point.evaluation).map((result) => ({ point, result })));
  type Row = { point: SweepPoint; result: AgentResult };
  const series = [
    ...new Set(sweep.points.flatMap((point) => point.evaluation.results.map(({ agent }) => agent))),
  ];
  const plots = curves(sweep, metrics);
  const charts = await drawPlots(plots.slice(0, MAX_CHARTS), series);
  const columns: Column<Row>[] = [
    ...axesOf(sweep).map((axis) => ({
      title: settingLabel(axis.name),
      isText: true,
      cell: ({ point }: Row) => shorten(settingText(axis.valueAt(point)), 40),
    })),
    {
      title: "Agent",
      isText: true,
      cell: ({ result }) => agentCell(result, series.indexOf(result.agent)),
    },
    ...headlineColumns<Row>(evaluation, rows, ({ result }) => result, null),
  ];
  const leftOut = (shown: number, count: number, what: string): Content =>
    count > shown && note(`These are the first ${shown} of ${count} ${what}. results.csv has every figure.`);
  const body = [
    section("Curves", leftOut(MAX_CHARTS, plots.length, "charts"), chartGrid(charts)),
    section(
      "Comparison",
      leftOut(MAX_ROWS, rows.length, "rows"),
      table("Comparison", rows.slice(0, MAX_ROWS), columns),
      rows.some(({ result }) => result.queuesGrowing) && note(GROWING_NOTE),
      note(`${intervalsNote(evaluation.seeds.count)} The best heuristic is chosen at each point.`),
    ),
  ];
  return { body, charts };
}

export async function sweepReport(sweep: SweepResult, metrics?: readonly MetricSpec[]): Promise<Report> {
  const { env, command, scenarios, grid, points, hash } = sweep;
  const [{ evaluation }] = points;
  const { body, charts } = await (points.length > 1
    ? sweepSections(sweep, metrics)
    : evaluationSections(evaluation, metrics));
  const facts = {
    Scenarios: scenarios.join(", "),
    Reward: evaluation.reward,
    Episodes: formatSeeds(evaluation.seeds),
    Hash: hash,
  };
  const html = renderPage({
    kind: "Sweep",
    title: [
      env,
      axesOf(sweep)
        .map(({ name }) =>
          settingLabel(name)
            .replace(/ \(.*/, "")
            .replace(/^.(?=[a-z])/, (first) => first.toLowerCase()),
        )
        .join(" and "),
    ]
      .filter(Boolean)
      .join(", by "),
    summary:
      `${counted(points.length, "point")}. At each, every agent plays ${facts.Episodes}. ${pooledNotes(evaluation.results).join(" ")}`.trim(),
    body: [
      noticeList(
        [...new Set(points.flatMap((point) => point.evaluation.notices))],
        points.map((point) => point.evaluation.scenario),
      ),
      body,
      provenance(command, facts, { grid, firstPoint: evaluation.scenario }),
    ],
  });
  return { html, charts };
}
