// The marks that the map and its legend share. The replay runs this folder in the browser.
import { type Content, type Markup, markup } from "../markup.js";
import { categoryColour, INK, MUTED } from "../palette.js";
import type { MapPoint } from "../types.js";

/** Draws an element that tells `tip` when the pointer rests on it. */
export type Hover = (element: string, attributes: Markup, tip: string) => Markup;

export function hoverByTitle(element: string, attributes: Markup, tip: string): Markup {
  return markup`<${element} ${attributes}><title>${tip}</title></${element}>`;
}

export function hoverByScript(element: string, attributes: Markup, tip: string): Markup {
  return markup`<${element} ${attributes} data-tip="${tip}"/>`;
}

export const GLYPH_WIDTH = 6.6;

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function label(x: number, y: number, text: Content, anchor = "start", fill = MUTED): Markup {
  return markup`<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}">${text}</text>`;
}

/** Text that stays legible over a map. */
export function haloLabel(x: number, y: number, text: string, anchor = "start"): Markup {
  return markup`<text x="${x}" y="${y}" text-anchor="${anchor}" font-size="11" fill="${INK}"
stroke="#fff" stroke-width="3" stroke-opacity=".85" stroke-linejoin="round" paint-order="stroke"
pointer-events="none">${text}</text>`;
}

export function satelliteShape(x: number, y: number, serving: boolean, scale = 1): Markup {
  return markup`transform="translate(${x} ${y}) rotate(-35)${scale !== 1 && markup` scale(${scale})`}"
d="M-3-4h6v8h-6zM-12-2.5h7v5h-7zM5-2.5h7v5h-7zM-5 0h2M3 0h2"
fill="${serving ? INK : "#fff"}" stroke="${serving ? INK : MUTED}"`;
}

export function siteShape(x: number, y: number, size = 7): Markup {
  return markup`d="M${x} ${y - size}l${size} ${1.7 * size}h${-2 * size}z" fill="#ffd84d" stroke="${INK}"`;
}

export function handoverMark(x: number, y: number, size: number): Markup {
  const shape = markup`d="M${x} ${y - size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z" fill="none"`;
  return markup`<g class="handover" pointer-events="none"><path ${shape} stroke="#fff" stroke-width="4"/>
<path ${shape} stroke="${INK}" stroke-width="1.8"/></g>`;
}

/** Path data, to a tenth of a pixel. One point gives a dot, where the stroke's ends are round. */
export function polygonPath(corners: readonly MapPoint[]): string {
  let path = "M";
  for (const [x, y] of corners) path += `${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10} `;
  return `${path}${corners.length === 1 ? "h0" : "z"}`;
}

/** Dots in one path, which is far smaller than a shape for each. */
export function dots(pixels: readonly MapPoint[], paint: Content): Markup {
  const moves = pixels.map(([x, y]) => markup`M${x} ${y}h0`);
  return markup`<path d="${moves}" ${paint} stroke-linecap="round" pointer-events="none"/>`;
}

/** For a sky so busy that diamonds would bury the map. */
export function handoverDots(pixels: readonly MapPoint[], size: number): Markup {
  return dots(pixels, markup`class="handover" stroke="${categoryColour(0)}" stroke-width="${size}"`);
}

/** A footprint's edge, in one arc for each channel that the beam uses. */
export function channelRing(x: number, y: number, radius: number, channels: readonly number[]): Markup {
  const circle = markup`cx="${x}" cy="${y}" r="${radius}" fill="none"`;
  if (channels.length === 0) return markup`<circle ${circle} stroke="${MUTED}" stroke-opacity=".8"/>`;
  const width = radius < 8 ? 2.2 : 3;
  const at = (part: number): Markup => {
    const angle = (2 * Math.PI * part) / channels.length;
    return markup`${x + radius * Math.sin(angle)} ${y - radius * Math.cos(angle)}`;
  };
  const arc = (channel: number, part: number): Markup =>
    markup`<path d="M${at(part)}A${radius} ${radius} 0 0 1 ${at(part + 1)}" stroke="${categoryColour(channel)}"/>`;
  const arcs =
    channels.length === 1
      ? markup`<circle ${circle} stroke="${categoryColour(channels[0])}"/>`
      : channels.map(arc);
  return markup`<g fill="none" stroke-width="${width}">
<circle ${circle} stroke="#fff" stroke-width="${width + 1.5}"/>${arcs}</g>`;
}
