// One scene as an SVG file.
import { type Content, markup } from "../markup.js";
import { FONT, INK } from "../palette.js";
import type { EpisodeLayout, Scene, Viewport } from "../types.js";
import { drawLegend, showsMotion } from "./legend.js";
import { drawDefinitions } from "./map-window.js";
import { clockText, drawPanel, totalsText } from "./panel.js";
import { type Hover, hoverByTitle, label } from "./symbols.js";

const WIDTH = 1040;
const PADDING = 12;
const HEADER_HEIGHT = 26;

export function svgDocument(width: number, height: number, title: string, content: Content): string {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}" font-family="${FONT}" font-size="12">
<rect width="${width}" height="${height}" fill="#fff"/>
${content}
</svg>
`.text;
}

export function renderSceneSvg(
  layout: EpisodeLayout,
  scene: Scene,
  { view, hover = hoverByTitle }: { view?: Viewport; hover?: Hover } = {},
): string {
  const width = WIDTH - 2 * PADDING;
  const panel = drawPanel({ layout, scene, hover }, width, view);
  const legend = drawLegend(layout, width, showsMotion(scene));
  const legendTop = HEADER_HEIGHT + panel.height + PADDING;
  const title = `${clockText(scene)} · ${totalsText(layout, scene)}`;
  const content = markup`${drawDefinitions(layout)}
<g transform="translate(${PADDING} ${PADDING})">
<text y="14" font-size="14" font-weight="600" fill="${INK}">${title}</text>${label(width, 14, layout.notes.join(" "), "end")}
<g transform="translate(0 ${HEADER_HEIGHT})">${panel.content}</g>
<g transform="translate(0 ${legendTop})">${legend.content}</g></g>`;
  return svgDocument(WIDTH, legendTop + legend.height + 1.5 * PADDING, title, content);
}
