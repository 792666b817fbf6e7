import { formatFigure } from "../env/render/markup.js";
import { writeWhole } from "../runtime/write-file.js";
import { type Chart, chartGrid } from "./chart.js";
import { note, provenance, renderPage, section, type Tile, tiles } from "./page.js";
import { drawPlot, type Point, suitedScale } from "./plots.js";

export interface LearningCurves {
  title: string;
  command: string;
  /** With its unit. */
  metricLabel: string;
  curve: { iteration: number; validation: number }[];
  /** The heuristics' scores on the same validation episodes. */
  levels: { agent: string; value: number }[];
  /** Other logged figures, a chart each. */
  series: { label: string; points: { iteration: number; value: number }[] }[];
  imitationIterations: number;
  finished: boolean;
}

const REFRESH_SECONDS = 15;
const MAX_POINTS = 400;
const IMITATION = "policy, imitation";
const REINFORCEMENT = "policy, reinforcement";

/** The two phases as two series. With `joined`, the second starts where the first ends. */
function phasePoints(
  page: LearningCurves,
  logged: { iteration: number; value: number }[],
  joined: boolean,
): Point[] {
  const finite = logged.filter(({ value }) => Number.isFinite(value));
  const stride = Math.ceil(finite.length / MAX_POINTS);
  const points = finite
    .filter((_, index) => index % stride === 0 || index === finite.length - 1)
    .map(({ iteration, value }) => ({
      series:
        page.imitationIterations > 0 && iteration <= page.imitationIterations ? IMITATION : REINFORCEMENT,
      x: iteration,
      y: value,
    }));
  const change = points.findIndex(({ series }) => series === REINFORCEMENT);
  return joined && change > 0
    ? points.toSpliced(change, 0, { ...points[change - 1], series: REINFORCEMENT })
    : points;
}

async function validationChart(page: LearningCurves): Promise<Chart[]> {
  const scores = page.curve.map(({ iteration, validation }) => ({ iteration, value: validation }));
  const curve = phasePoints(page, scores, true);
  if (curve.length === 0) return [];
  const ends = [0, Math.max(1, Number(curve[curve.length - 1].x))];
  const levels = page.levels.flatMap(({ agent, value }) => ends.map((x) => ({ series: agent, x, y: value })));
  const points = [...levels, ...curve];
  const agents = page.levels.map(({ agent }) => agent);
  const chart = await drawPlot({
    id: "validation",
    title: "Validation score",
    caption: agents.length > 0 ? "Dashed lines are the heuristics on the same episodes." : undefined,
    kind: "curve",
    xLabel: "Iteration",
    yLabel: page.metricLabel,
    yScale: suitedScale(points.map(({ y }) => y)),
    series: [REINFORCEMENT, IMITATION, ...agents],
    references: agents,
    points,
    wide: true,
  });
  return [chart];
}

async function loggedCharts(page: LearningCurves): Promise<Chart[]> {
  const logged = page.series
    .map(({ label, points }) => ({ label, points: phasePoints(page, points, false) }))
    .filter(({ points }) => points.length > 0);
  return Promise.all(
    logged.map(({ label, points }, index) =>
      drawPlot({
        id: `log-${index + 1}`,
        title: label,
        kind: "curve",
        xLabel: "Iteration",
        yLabel: label,
        series: [REINFORCEMENT, IMITATION],
        points,
      }),
    ),
  );
}

function headline({ curve, levels, metricLabel }: LearningCurves): Tile[] {
  const latest = curve.at(-1);
  const policy = latest && {
    label: `Policy at iteration ${latest.iteration}`,
    value: formatFigure(latest.validation, 4),
    detail: metricLabel,
  };
  return [
    ...(policy ? [policy] : []),
    ...levels.map(({ agent, value }) => ({ label: agent, value: formatFigure(value, 4) })),
  ];
}

/** Replaces the page in one step, so that a browser never reads half of it. */
export async function writeLearningCurves(path: string, page: LearningCurves): Promise<void> {
  const [validation, logged] = [await validationChart(page), await loggedCharts(page)];
  const html = renderPage({
    kind: "Training",
    title: page.title,
    summary: page.finished ? "Finished." : `Running. This page reloads every ${REFRESH_SECONDS} seconds.`,
    refreshSeconds: page.finished ? undefined : REFRESH_SECONDS,
    body: [
      tiles(headline(page)),
      section("Learning curve", chartGrid(validation) || note("There is no validation score yet.")),
      logged.length > 0 && section("Logged figures", chartGrid(logged)),
      provenance(page.command, {}),
    ],
  });
  writeWhole(path, html);
}
