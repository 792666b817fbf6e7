// A report's map, fitted to what it shows.
import {
  type GeoPoint,
  groundDistanceKm,
  pointOfUpVector,
  upVector,
  type Vec3,
} from "../env/physics/geometry.js";
import { Projection } from "../env/render/basemap.js";
import { svgDocument } from "../env/render/draw/document.js";
import { layOutLegend } from "../env/render/draw/legend.js";
import {
  drawDefinitions,
  drawEarth,
  framed,
  type MapWindow,
  openWindow,
  type Scaled,
} from "../env/render/draw/map-window.js";
import { type Content, markup } from "../env/render/markup.js";
import { placeText } from "../env/render/scene-builder.js";
import type { Basemap, MapPoint } from "../env/render/types.js";

const WIDTH = 640;
const LEAST_HEIGHT = 380;
const AREA_UNITS = 1000;
const MARGIN = 1.1;
/** The map's rim is the centre's antipode, which no path may touch. */
const GREATEST_REACH_KM = 19_000;

type Spot = GeoPoint & { radiusKm?: number };

function projectionOf(spots: readonly Spot[]): Projection {
  const sum = spots.map(upVector).reduce((a, b) => a.map((part, axis) => part + b[axis]) as Vec3);
  const centre = Math.hypot(...sum) > 1e-6 ? pointOfUpVector(sum) : spots[0];
  const reachKm = spots.reduce(
    (far, spot) => Math.max(far, groundDistanceKm(centre, spot) + (spot.radiusKm ?? 1)),
    0,
  );
  return new Projection(centre, Math.min(GREATEST_REACH_KM, reachKm) / AREA_UNITS);
}

export class ReportMap {
  readonly projection: Projection;
  readonly pixelsPerKm: number;
  private readonly window: MapWindow<Scaled>;
  private readonly basemap: Basemap;

  /** There must be at least one spot. */
  constructor(spots: readonly Spot[]) {
    this.projection = projectionOf(spots);
    const { kmPerUnit } = this.projection;
    const [low, high] = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    for (const spot of spots) {
      const radius = (spot.radiusKm ?? 1) / kmPerUnit;
      for (const [axis, units] of this.projection.project(spot).entries()) {
        low[axis] = Math.min(low[axis], units - radius);
        high[axis] = Math.max(high[axis], units + radius);
      }
    }
    const [x, y] = [0, 1].map((axis) => (low[axis] + high[axis]) / 2);
    const [across, down] = [0, 1].map((axis) => (MARGIN * (high[axis] - low[axis])) / 2);
    const height = Math.round(Math.max(LEAST_HEIGHT, WIDTH * Math.min(1, down / across)));
    const radius = Math.max(down, (across * height) / WIDTH);
    const box = { left: 1, top: 1, width: WIDTH, height };
    this.window = openWindow({ layout: { kmPerUnit, areaRadius: 0 } }, box, { x, y, radius });
    this.pixelsPerKm = this.window.pixelsPerUnit / kmPerUnit;
    const halfWidth = Math.max(Math.abs(x) + (radius * WIDTH) / height, Math.abs(y) + radius);
    this.basemap = this.projection.basemap(Math.ceil(1.02 * halfWidth), 3);
  }

  pixelOf(point: GeoPoint): MapPoint {
    return this.window.toPixels(this.projection.project(point));
  }

  /** Places shapes that are drawn in the projection's units. */
  inMapUnits(shapes: Content, strokePixels: number): Content {
    const { pixelsPerUnit, toPixels } = this.window;
    const [x, y] = toPixels([0, 0]);
    return markup`<g transform="translate(${x} ${y}) scale(${pixelsPerUnit.toPrecision(6)})" stroke-width="${(strokePixels / pixelsPerUnit).toPrecision(3)}">${shapes}</g>`;
  }

  toSvg(title: string, layers: Content, entries: Parameters<typeof layOutLegend>[0]): string {
    const { basemap, window } = this;
    const { height } = window.box;
    const legend = layOutLegend(entries, WIDTH);
    const map = framed(window, "map", `Around ${placeText(this.projection.centre)}`, [
      drawEarth(window, basemap),
      layers,
    ]);
    const content = markup`${drawDefinitions({ basemap, sky: null })}${map}<g transform="translate(4 ${height + 8})">${legend.content}</g>`;
    return svgDocument(WIDTH + 2, height + legend.height + 12, title, content);
  }
}
