// One scene as an SVG file.
import { type Content, markup } from "../markup.js";
import { FONT, INK } from "../palette.js";
import type { Scene, Stage, Viewport } from "../types.js";
import { drawLegend, showsMotion } from "./legend.js";
import { clockText, drawPanel, totalsText } from "./panel.js";
import { drawDefinitions } from "./sheet.js";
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
  stage: Stage,
  scene: Scene,
  { view, hover = hoverByTitle }: { view?: Viewport; hover?: Hover } = {},
): string {
  const width = WIDTH - 2 * PADDING;
  const panel = drawPanel({ stage, scene, hover }, width, view);
  const legend = drawLegend(stage, width, showsMotion(scene));
  const legendTop = HEADER_HEIGHT + panel.height + PADDING;
  const title = `${clockText(scene)} · ${totalsText(stage, scene)}`;
  const content = markup`${drawDefinitions(stage)}
<g transform="translate(${PADDING} ${PADDING})">
<text y="14" font-size="14" font-weight="600" fill="${INK}">${title}</text>${label(width, 14, stage.notes.join(" "), "end")}
<g transform="translate(0 ${HEADER_HEIGHT})">${panel.content}</g>
<g transform="translate(0 ${legendTop})">${legend.content}</g></g>`;
  return svgDocument(WIDTH, legendTop + legend.height + 1.5 * PADDING, title, content);
}
