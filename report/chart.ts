// A finished chart, its place on a page, and Vega-Lite as the way to draw one.
import type { Config, TopLevelSpec } from "vega-lite";
import { type Content, Markup, markup, printable } from "../env/render/markup.js";
import { FONT, INK, MUTED } from "../env/render/palette.js";
import { type CsvRow, toCsv } from "../eval/csv.js";
import { note } from "./page.js";

export interface ChartHeading {
  /** Fit for a file name, and unique in its report. */
  id: string;
  title: string;
  caption?: string;
}

export interface Chart extends ChartHeading {
  svg: string;
  /** What the chart shows. */
  rows: CsvRow[];
  /** Takes a whole row of the page. */
  wide?: boolean;
}

const CONFIG: Config = {
  font: FONT,
  background: "#fff",
  padding: { left: 6, top: 6, right: 16, bottom: 6 },
  // Descriptions of single marks would put users' names into Vega's expressions, and double the size.
  aria: false,
  view: { stroke: null },
  axis: {
    labelFontSize: 12,
    labelColor: MUTED,
    labelLimit: 170,
    titleFontSize: 12.5,
    titleFontWeight: 500,
    titleColor: INK,
    titlePadding: 8,
    gridColor: "#e9edf1",
    domainColor: "#aab4c0",
    tickColor: "#aab4c0",
  },
  axisQuantitative: { tickCount: 6 },
  legend: { orient: "bottom", title: null, labelFontSize: 12, labelColor: INK, labelLimit: 380, offset: 10 },
};

export const GLYPH_WIDTH_EM = 0.58;

export async function renderVegaLite(spec: object): Promise<string> {
  const [vega, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  // With no canvas to measure on, Vega takes 0.8 em for a glyph, and leaves wide gaps.
  const { textMetrics } = vega as unknown as { textMetrics: { width: unknown } };
  textMetrics.width = (item: { fontSize?: number; limit?: number }, text: unknown): number =>
    Math.min(item.limit || Infinity, GLYPH_WIDTH_EM * (item.fontSize ?? 12) * `${text}`.length);
  const logger = vega.logger(vega.Error);
  const compiled = compile(spec as TopLevelSpec, { config: CONFIG, logger }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: "none", logger });
  try {
    return printable(await view.toSVG());
  } finally {
    view.finalize();
  }
}

function download(name: string, type: string, text: string, label: string): Markup {
  const address = `data:${type};charset=utf-8;base64,${Buffer.from(text).toString("base64")}`;
  return markup`<a download="${name}" href="${address}">${label}</a>`;
}

function figure({ id, title, caption, svg, rows, wide }: Chart): Markup {
  return markup`<figure class="card${wide && " wide"}" id="${id}">
<figcaption><h3>${title}</h3>${download(`${id}.svg`, "image/svg+xml", svg, "SVG")}${download(`${id}.csv`, "text/csv", toCsv(rows), "CSV")}</figcaption>
<div class="picture" role="img" aria-label="${title}">${new Markup(svg)}</div>${caption && note(caption)}</figure>\n`;
}

export function chartGrid(charts: readonly Chart[]): Content {
  return charts.length > 0 && markup`<div class="charts">${charts.map(figure)}</div>`;
}
