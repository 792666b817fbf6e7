import { formatFigure, type Markup, markup, shorten } from "../markup.js";
import { categoryColour, INK } from "../palette.js";
import type { Box, EpisodeLayout, Run } from "../types.js";
import type { Drawing } from "./map-window.js";
import { capitalise, GLYPH_WIDTH, label } from "./symbols.js";

const MARGIN = { left: 44, top: 22, right: 2, bottom: 36 };
/** With more runs than this, each is too small to point at. */
const MOST_HOVERED = 600;

export function amountOpacity(share: number): number {
  return 0.25 + 0.75 * share;
}

/** Columns that are channels take the colours that those channels have on the map. */
function paintOf({ allocation }: EpisodeLayout, column: number, value: number): Markup {
  if (!allocation.isAmount) return markup`fill="${categoryColour(Math.max(0, Math.round(value) - 1))}"`;
  // The root keeps one large amount from paling all the others.
  const colour = categoryColour(/channel/i.test(allocation.columnLabel) ? column : 0);
  return markup`fill="${colour}" fill-opacity="${amountOpacity(Math.sqrt(Math.max(0, value / allocation.most)))}"`;
}

/** Every so many of `count` places, at least `gap` pixels apart. */
function tickPlaces(count: number, pixelsEach: number, gap: number): number[] {
  const step = [1, 2, 5, 10, 20, 50, 100].find((each) => each * pixelsEach >= gap) ?? 200;
  return Array.from({ length: Math.ceil(count / step) }, (_, at) => at * step);
}

function axisTitle(name: string, stride: number): string {
  return `${shorten(capitalise(name), 20)}${stride > 1 ? ` (1 in ${stride} shown)` : ""}`;
}

function mergeByPaint(runs: Run[], paint: (run: Run) => Markup, outline: (run: Run) => Markup): Markup[] {
  const groups = new Map<string, Run[]>();
  for (const run of runs) {
    const key = paint(run).text;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(run);
  }
  return [...groups.values()].map((group) => markup`<path d="${group.map(outline)}" ${paint(group[0])}/>`);
}

function drawRuns({ layout, scene, hover }: Drawing, cellWidth: number, cellHeight: number): Markup[] {
  const { rowLabel, columnLabel, valueLabel, isAmount } = layout.allocation;
  const { rowStride, columnStride, firstColumn } = scene.allocation;
  const runs = isAmount
    ? scene.allocation.runs.flatMap(([row, column, length, value]) =>
        Array.from({ length }, (_, at): Run => [row, column + at, 1, value]),
      )
    : scene.allocation.runs;
  const outline = ([row, column, length]: Run): Markup =>
    markup`M${column * cellWidth} ${row * cellHeight}h${length * cellWidth}v${cellHeight}h${-length * cellWidth}z`;
  const paint = ([, column, , value]: Run): Markup => paintOf(layout, column * columnStride, value);
  const tip = ([row, column, length, value]: Run): string =>
    `${capitalise(rowLabel)} ${row * rowStride}, ${columnLabel.toLowerCase()} ${firstColumn + column * columnStride}` +
    `${length > 1 ? ` to ${firstColumn + (column + length - 1) * columnStride}` : ""}\n` +
    `${capitalise(valueLabel)}: ${formatFigure(isAmount ? value : value - 1)}`;
  return runs.length <= MOST_HOVERED
    ? runs.map((run) => hover("path", markup`d="${outline(run)}" ${paint(run)}`, tip(run)))
    : mergeByPaint(runs, paint, outline);
}

export function drawAllocation(drawing: Drawing, box: Box): Markup {
  const { rowLabel, columnLabel } = drawing.layout.allocation;
  const { allocation } = drawing.scene;
  const { rowStride, columnStride, firstColumn } = allocation;
  const rows = Math.max(1, Math.ceil(allocation.rows / rowStride));
  const columns = Math.max(1, Math.ceil(allocation.columns / columnStride));
  const [width, height] = [box.width - MARGIN.left - MARGIN.right, box.height - MARGIN.top - MARGIN.bottom];
  const [cellWidth, cellHeight] = [width / columns, height / rows];
  const rules = [
    cellHeight >= 5 &&
      Array.from({ length: rows - 1 }, (_, row) => markup`M0 ${(row + 1) * cellHeight}h${width}`),
    cellWidth >= 5 &&
      Array.from({ length: columns - 1 }, (_, column) => markup`M${(column + 1) * cellWidth} 0v${height}`),
  ];
  const rowTicks = tickPlaces(rows, cellHeight, 15).map((row) =>
    label(-5, (row + 0.5) * cellHeight + 4, row * rowStride, "end"),
  );
  const digits = `${firstColumn + allocation.columns}`.length;
  const columnTicks = tickPlaces(columns, cellWidth, 8 + GLYPH_WIDTH * digits).map((column) =>
    label((column + 0.5) * cellWidth, height + 14, firstColumn + column * columnStride, "middle"),
  );
  return markup`<g class="allocation" transform="translate(${box.left + MARGIN.left} ${box.top + MARGIN.top})">
<text y="-9" font-weight="600" fill="${INK}">Allocation</text>
<rect width="${width}" height="${height}" fill="#eef1f5"/>${drawRuns(drawing, cellWidth, cellHeight)}
<path d="${rules}" stroke="#fff" stroke-width="${Math.min(cellWidth, cellHeight) > 12 ? 2 : 1}" pointer-events="none"/>
<g font-size="11">${rowTicks}${columnTicks}</g>
${label(width / 2, height + 31, axisTitle(columnLabel, columnStride), "middle", INK)}
<g transform="rotate(-90)">${label(-height / 2, -31, axisTitle(rowLabel, rowStride), "middle", INK)}</g></g>`;
}
