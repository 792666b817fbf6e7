// The kinds of chart. Users' words enter a specification only as data and titles, never as fields or expressions.
import { shorten } from "../env/render/markup.js";
import { CATEGORY_COLOURS, INK, MUTED } from "../env/render/palette.js";
import type { CsvRow } from "../eval/csv.js";
import { ROUNDING_ERROR } from "../eval/figures.js";
import { type Chart, type ChartHeading, GLYPH_WIDTH_EM, renderVegaLite } from "./chart.js";
import { seriesColour } from "./colours.js";

export interface Point {
  series: string;
  x: number | string;
  y: number;
  /** The 95% interval of `y`. */
  low?: number;
  high?: number;
}

export type Scale = "linear" | "log" | "symlog";

export interface Plot extends ChartHeading {
  /** Both with their units. */
  xLabel: string;
  yLabel: string;
  /** `dots` are not joined, `curve` has no dots, and `steps` holds each value until the next. */
  kind: "line" | "curve" | "steps" | "dots" | "bar";
  points: readonly Point[];
  /** Fixes the order and so the colours, which keeps them alike across charts. */
  series?: readonly string[];
  /** A log scale gives way to a linear one if a value is not above 0. */
  xScale?: Scale;
  yScale?: Scale;
  /** Series drawn dashed and without dots: levels and limits. */
  references?: readonly string[];
  /** Drawn as hollow diamonds. */
  published?: readonly Point[];
  /** Whether the y axis takes in 0, as it does for bars. */
  fromZero?: boolean;
  /** Puts the largest `x` at the left. */
  reverseX?: boolean;
  wide?: boolean;
}

const SIZE = { width: 440, height: 250 };
const WIDE_SIZE = { width: 540, height: 240 };
const FIT = { type: "fit-x", contains: "padding" };
const SHAPES = [
  "circle",
  "square",
  "triangle-up",
  "cross",
  "triangle-down",
  "triangle-right",
  "triangle-left",
];
const DASHES = [
  [1, 0],
  [9, 3],
  [2, 2],
  [9, 3, 2, 3],
];
const REFERENCE_DASH = [5, 4];
const NAME_LENGTH = 44;

/** Log where the values are all above 0 and span `factor` or more. */
export function suitedScale(values: readonly number[], factor = 30): Scale {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return least > ROUNDING_ERROR && values.some((value) => value >= factor * least) ? "log" : "linear";
}

function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

/** Short names that stay distinct. The trailing space keeps a name such as "constructor" out of Vega's look-ups. */
function labelsOf(names: readonly string[], length: number): Map<string, string> {
  const short = names.map((name) => shorten(name, length));
  const isShared = (label: string): boolean => short.indexOf(label) !== short.lastIndexOf(label);
  return new Map(names.map((name, at) => [name, `${short[at]} ${isShared(short[at]) ? `(${at + 1})` : ""}`]));
}

/** 1, 2, 5, 10 and so on; powers of ten alone over a wide span. */
function logTicks(least: number, most: number): number[] | undefined {
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  if (most < 5 * least) return undefined;
  const factors = most > 500 * least ? [1] : [1, 2, 5];
  return Array.from({ length: last - first + 1 }, (_, at) =>
    factors.map((factor) => Number(`${factor}e${first + at}`)),
  ).flat();
}

/** Linear about zero and logarithmic beyond, so that one far-off value does not hide the near ones. */
function symlogAxis(title: string, smallest: number, size: number, scale: object): object {
  const [first, last] = [Math.ceil(Math.log10(smallest)), Math.floor(Math.log10(size))];
  const powers = Array.from({ length: last - first + 1 }, (_, at) => Number(`1e${first + at}`));
  return {
    type: "quantitative",
    title,
    scale: { ...scale, type: "symlog", constant: powers[0] / 3 },
    axis: { format: ",.3~r", values: [...powers.map((power) => -power).reverse(), 0, ...powers] },
  };
}

function flatAxis(title: string, value: number, { zero }: { zero?: boolean }): object {
  const around = [0.9 * value, 1.1 * value, ...(zero ? [0] : [])].map((end) => Number(end.toPrecision(2)));
  const ends = Math.abs(value) < ROUNDING_ERROR ? [0, 1] : around;
  const domain = [Math.min(...ends), Math.max(...ends)];
  return { type: "quantitative", title, scale: { domain, zero: false }, axis: { format: ",.4~r" } };
}

function numberAxis(title: string, values: readonly number[], wanted?: Scale, scale: object = {}): object {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const size = Math.max(-least, most);
  // Values that differ by rounding alone would be spread over the axis, and label it with all their digits.
  if (most - least <= Math.max(ROUNDING_ERROR, 1e-6 * size)) return flatAxis(title, most, scale);
  const isLog = wanted === "log" && least > ROUNDING_ERROR;
  const smallest = values.reduce(
    (a, b) => (Math.abs(b) < ROUNDING_ERROR ? a : Math.min(a, Math.abs(b))),
    Infinity,
  );
  const isWhole = values.every(Number.isInteger);
  const format = size >= 1e7 || (size > 0 && size < 1e-4) ? ".3~e" : ",.8~r";
  if (wanted === "symlog" && size > 30 * smallest)
    return symlogAxis(title, Math.max(smallest, size / 1000), size, scale);
  return {
    type: "quantitative",
    title,
    scale: isLog
      ? { type: "log", nice: false, padding: 10, ...scale, zero: undefined }
      : { zero: false, ...scale },
    axis: { format, ...(isLog ? { values: logTicks(least, most) } : isWhole && { tickMinStep: 1 }) },
  };
}

function extentsOf(points: readonly Pick<Point, "y" | "low" | "high">[]): number[] {
  return points.flatMap(({ y, low = y, high = y }) => [y, low, high]);
}

function csvRows({ xLabel, yLabel, points, published = [] }: Plot): CsvRow[] {
  const row = ({ series, x, y, low, high }: Point): CsvRow => ({
    series,
    [xLabel]: x,
    [yLabel === xLabel ? `${yLabel} (y)` : yLabel]: y,
    ...(low !== undefined && { low, high }),
  });
  if (published.length === 0) return points.map(row);
  return [
    ...points.map((point) => ({ ...row(point), source: "measured" })),
    ...published.map((point) => ({ ...row(point), source: "published" })),
  ];
}

function positionEncoding(plot: Plot, all: readonly Point[]): { x: object; y: object; isBanded: boolean } {
  const isBanded = plot.kind === "bar" || all.some(({ x }) => typeof x === "string");
  const categories = distinct(all.map(({ x }) => `${x} `));
  const isCrowded = categories.length * Math.max(...categories.map(({ length }) => length)) > 56;
  const x = isBanded
    ? {
        type: "nominal",
        title: plot.xLabel,
        scale: { domain: categories },
        axis: { labelAngle: isCrowded ? -30 : 0 },
      }
    : numberAxis(
        plot.xLabel,
        all.map((point) => Number(point.x)),
        plot.xScale,
        { nice: false, reverse: plot.reverseX, ...(plot.kind !== "curve" && { padding: 14 }) },
      );
  const y = numberAxis(plot.yLabel, extentsOf(all), plot.yScale, {
    zero: plot.fromZero ?? plot.kind === "bar",
  });
  return { x: { field: "x", ...x }, y: { field: "y", ...y }, isBanded };
}

function seriesEncoding(
  plot: Plot,
  all: readonly Point[],
  width: number,
): Record<string, object> & { labels: Map<string, string> } {
  const order = distinct([...(plot.series ?? []), ...all.map(({ series }) => series)]);
  const shown = order.filter((name) => all.some(({ series }) => series === name));
  const labels = labelsOf(shown, NAME_LENGTH);
  const domain = [...labels.values()];
  const entryWidth = 44 + 12 * GLYPH_WIDTH_EM * Math.max(...domain.map(({ length }) => length));
  const isLined = plot.kind === "curve" || plot.kind === "steps";
  const legend =
    shown.length === 1 && shown[0] === plot.yLabel
      ? null
      : {
          columns: Math.max(1, Math.floor((width - 50) / entryWidth)),
          symbolLimit: 0,
          symbolOpacity: 1,
          ...(isLined && { symbolType: "stroke", symbolStrokeWidth: 2.5, symbolSize: 300 }),
        };
  const by = (style: (index: number, name: string) => unknown, hasLegend: boolean): object => ({
    field: "series",
    type: "nominal",
    scale: { domain, range: shown.map((name) => style(order.indexOf(name), name)) },
    legend: hasLegend ? legend : null,
  });
  const dashOf = (index: number, name: string): number[] =>
    plot.references?.includes(name)
      ? REFERENCE_DASH
      : DASHES[Math.floor(index / CATEGORY_COLOURS.length) % DASHES.length];
  return {
    labels,
    color: by(
      (index, name) =>
        plot.references?.length === 1 && plot.references[0] === name ? INK : seriesColour(index),
      true,
    ),
    shape: by((index) => SHAPES[index % SHAPES.length], true),
    strokeDash: by(dashOf, isLined),
    xOffset: { field: "series", scale: { domain } },
  };
}

/** Lines, bars or dots of `y` against `x`. */
export async function drawPlot(plot: Plot): Promise<Chart> {
  const { id, title, caption, kind, wide } = plot;
  const isFinitePoint = ({ x, y }: Point): boolean =>
    Number.isFinite(y) && (typeof x === "string" || Number.isFinite(x));
  const [points, published] = [
    plot.points.filter(isFinitePoint),
    (plot.published ?? []).filter(isFinitePoint),
  ];
  const all = [...points, ...published];
  const size = wide ? WIDE_SIZE : SIZE;
  const { x, y, isBanded } = positionEncoding(plot, all);
  const { labels, color, shape, strokeDash, xOffset } = seriesEncoding(plot, all, size.width);
  const layer = (rows: readonly Point[], mark: object, encoding: object): object[] => {
    const values = rows.map((row, order) => ({
      ...row,
      order,
      series: labels.get(row.series),
      x: isBanded ? `${row.x} ` : row.x,
    }));
    const place = { x, y, color, ...((kind === "bar" || (isBanded && kind === "dots")) && { xOffset }) };
    return values.length === 0 ? [] : [{ data: { values }, mark, encoding: { ...place, ...encoding } }];
  };
  const isJoined = kind !== "dots" && kind !== "bar";
  const isAlone = ({ series }: Point): boolean =>
    points.filter((other) => other.series === series).length === 1;
  const hasDots = kind === "line" || kind === "dots";
  const firsts = [...labels.keys()].flatMap((name) => points.find(({ series }) => series === name) ?? []);
  const isReference = ({ series }: Point): boolean => plot.references?.includes(series) ?? false;
  const dots = hasDots ? points.filter((point) => !isReference(point)) : [];
  const line = (rows: Point[], interpolate: string): object[] =>
    layer(
      isJoined ? rows : [],
      { type: "line", strokeWidth: 2, strokeJoin: "round", interpolate },
      { strokeDash, ...(kind === "steps" && { order: { field: "order", type: "quantitative" } }) },
    );
  const layers = [
    ...layer(kind === "bar" ? points : [], { type: "bar" }, { y: { ...y, stack: null } }),
    ...layer(
      points.filter(({ low }) => low !== undefined),
      { type: "rule", strokeWidth: 1.5, opacity: 0.7 },
      { y: { ...y, field: "low" }, y2: { field: "high" }, ...(kind === "bar" && { color: { value: INK } }) },
    ),
    ...line(
      points.filter((point) => !isReference(point)),
      kind === "steps" ? "step-after" : "linear",
    ),
    ...line(points.filter(isReference), "linear"),
    ...layer(dots, { type: "point", filled: true, opacity: 1, size: kind === "dots" ? 110 : 50 }, { shape }),
    // A line of one point would not show.
    ...layer(
      isJoined && !hasDots ? firsts.filter(isAlone) : [],
      { type: "circle", opacity: 1, size: 50 },
      {},
    ),
    ...layer(
      published,
      { type: "point", shape: "diamond", size: 170, strokeWidth: 2, opacity: 1 },
      kind === "bar" ? { color: { value: INK } } : {},
    ),
  ];
  const spec = { ...size, autosize: FIT, layer: layers };
  return { id, title, caption, wide, rows: csvRows(plot), svg: await renderVegaLite(spec) };
}

/** Leaves out the plots that have nothing to show. */
export function drawPlots(plots: readonly Plot[], series?: readonly string[]): Promise<Chart[]> {
  const drawable = plots.filter(({ points }) => points.some(({ y }) => Number.isFinite(y)));
  return Promise.all(
    drawable.map((plot) => drawPlot({ series, ...plot, id: plot.id.replace(/[^\w-]/g, "_") })),
  );
}

export interface IntervalPlot extends ChartHeading {
  label: string;
  rows: readonly { name: string; mean: number; low: number; high: number }[];
  series: readonly string[];
  scale?: Scale;
  /** Draws a line at 0, for differences. */
  zeroLine?: boolean;
}

/** One row for each name: a dot at the mean, and a line over the interval. */
export async function drawIntervals(plot: IntervalPlot): Promise<Chart> {
  const { id, title, caption, label, rows, series, zeroLine } = plot;
  const labels = labelsOf(
    rows.map(({ name }) => name),
    22,
  );
  const domain = [...labels.values()];
  const extents = rows.flatMap(({ mean, low, high }) => [mean, low, high]);
  const axis = numberAxis(label, extents, plot.scale, { zero: zeroLine ?? false, padding: 14, nice: false });
  const range = rows.map(({ name }) => seriesColour(series.indexOf(name)));
  const encoding = (field: string): object => ({
    x: { field, ...axis },
    y: {
      field: "name",
      type: "nominal",
      title: "Agent",
      scale: { domain },
      axis: { grid: true, ticks: false, labelPadding: 8, labelColor: INK },
    },
    color: { field: "name", type: "nominal", scale: { domain, range }, legend: null },
  });
  const zero = {
    data: { values: [{ x: 0 }] },
    mark: { type: "rule", color: MUTED },
    encoding: { x: { field: "x", ...axis } },
  };
  const spec = {
    width: SIZE.width,
    height: Math.max(SIZE.height, 24 * rows.length),
    autosize: FIT,
    data: { values: rows.map((row) => ({ ...row, name: labels.get(row.name) })) },
    layer: [
      ...(zeroLine ? [zero] : []),
      {
        mark: { type: "rule", strokeWidth: 3, strokeCap: "round" },
        encoding: { ...encoding("low"), x2: { field: "high" } },
      },
      {
        mark: { type: "circle", size: 110, opacity: 1, stroke: "#fff", strokeWidth: 1 },
        encoding: encoding("mean"),
      },
    ],
  };
  const table = rows.map(({ name, mean, low, high }) => ({ agent: name, [label]: mean, low, high }));
  return { id, title, caption, rows: table, svg: await renderVegaLite(spec) };
}
