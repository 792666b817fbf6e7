// A window on the map: its earth, its frame and its scale.
import { type Content, formatFigure, type Markup, markup } from "../markup.js";
import { INK, MUTED } from "../palette.js";
import type { Basemap, Box, EpisodeLayout, MapPoint, Scene, Viewport } from "../types.js";
import { type Hover, haloLabel } from "./symbols.js";

export interface Drawing {
  layout: EpisodeLayout;
  scene: Scene;
  hover: Hover;
  /** Whether the next scene follows at once, so that speed matters more than tips. */
  isPlaying?: boolean;
}

/** All that a map of the earth alone needs. */
export interface Scaled {
  layout: Pick<EpisodeLayout, "kmPerUnit" | "areaRadius">;
}

/** A drawing seen through one window. */
export type MapWindow<Of = Drawing> = Of & {
  box: Box;
  pixelsPerUnit: number;
  toPixels(point: MapPoint): MapPoint;
  /** Whether a point, in pixels, is within `margin` of the window. */
  shows(pixel: MapPoint, margin: number): boolean;
};

const SEA = "#dbe9f4";
const LAND = "#f6f4ee";

/** The basemaps, which a document holds once however many maps show them. */
export function drawDefinitions({ basemap, sky }: Pick<EpisodeLayout, "basemap" | "sky">): Markup {
  const paths = [basemap, ...(sky ? [sky.basemap] : [])].map(
    ({ id, land, graticule }) =>
      markup`<path id="${id}-land" d="${land}"/><path id="${id}-grid" d="${graticule}"/>`,
  );
  return markup`<defs>${paths}</defs>`;
}

export function openWindow<Of>(drawing: Of, box: Box, view: Viewport): MapWindow<Of> {
  const pixelsPerUnit = Math.min(box.width, box.height) / 2 / view.radius;
  return {
    ...drawing,
    box,
    pixelsPerUnit,
    toPixels: ([x, y]) => [
      box.width / 2 + (x - view.x) * pixelsPerUnit,
      box.height / 2 + (y - view.y) * pixelsPerUnit,
    ],
    shows: ([x, y], margin) =>
      x > -margin && x < box.width + margin && y > -margin && y < box.height + margin,
  };
}

export function drawEarth(
  { layout, box, pixelsPerUnit, toPixels }: MapWindow<Scaled>,
  { id }: Basemap,
): Markup {
  const [x, y] = toPixels([0, 0]);
  const stroke = (pixels: number): string => (pixels / pixelsPerUnit).toPrecision(3);
  // The countries' fill covers the first outline inland, so it is left only along coasts.
  return markup`<rect width="${box.width}" height="${box.height}" fill="${SEA}"/>
<g transform="translate(${x} ${y}) scale(${pixelsPerUnit.toPrecision(6)})" stroke-linejoin="round" fill="none">
<use href="#${id}-land" stroke="#8aa6bc" stroke-width="${stroke(2.4)}"/>
<use href="#${id}-land" fill="${LAND}" stroke="#dedacf" stroke-width="${stroke(0.8)}"/>
<use href="#${id}-grid" stroke="#6d8499" stroke-opacity=".18" stroke-width="${stroke(1)}"/></g>
<circle cx="${x}" cy="${y}" r="${layout.areaRadius * pixelsPerUnit}" fill="#fff" fill-opacity=".15"
stroke="${MUTED}" stroke-opacity=".6" stroke-dasharray="2 4"/>`;
}

function drawScaleBar({ layout, box, pixelsPerUnit }: MapWindow<Scaled>): Markup {
  const kmPerPixel = layout.kmPerUnit / pixelsPerUnit;
  const mostKm = 0.25 * box.width * kmPerPixel;
  const decade = 10 ** Math.floor(Math.log10(mostKm));
  const lengthKm = decade * ([5, 2].find((factor) => factor * decade <= mostKm) ?? 1);
  return markup`<path d="M10 ${box.height - 13}v4h${lengthKm / kmPerPixel}v-4" fill="none" stroke="${INK}"/>
${haloLabel(13, box.height - 16, `${formatFigure(lengthKm)} km`)}`;
}

/** Clips the layers to the map's box, and adds its title, scale and border. */
export function framed(map: MapWindow<Scaled>, name: string, title: string, layers: Content): Markup {
  const { left, top, width, height } = map.box;
  return markup`<svg class="${name}" x="${left}" y="${top}" width="${width}" height="${height}">
${layers}${drawScaleBar(map)}${haloLabel(9, 17, title)}
<rect x=".5" y=".5" width="${width - 1}" height="${height - 1}" fill="none" stroke="#aab4c0"/></svg>`;
}
