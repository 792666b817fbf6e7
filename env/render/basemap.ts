// The projection and the coastlines. Libraries and Natural Earth's data load on first use.

import type { GeoContext, GeoPermissibleObjects, GeoProjection } from "d3-geo";
import { sha256Hex } from "../core/sha256.js";
import { host } from "../host.js";
import { EARTH_RADIUS_KM, type GeoPoint, RAD_PER_DEG } from "../physics/geometry.js";
import { RecentCache } from "../scenario/cache.js";
import type { Basemap, MapPoint } from "./types.js";

const KM_PER_DEG = EARTH_RADIUS_KM * RAD_PER_DEG;
const GRATICULE_STEPS_DEG = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30];

/** [rings, points, 2] longitude and latitude, the outline first. */
type Polygon = number[][][];

interface Landmass {
  polygon: Polygon;
  southDeg: number;
  northDeg: number;
}

/** `render` asks for the same two maps at every step. */
const basemaps = new RecentCache<Basemap>();
const atlases = new Map<string, Landmass[]>();

function d3(): typeof import("d3-geo") {
  return host().load("d3-geo") as typeof import("d3-geo");
}

function loadAtlas(resolution: string): Landmass[] {
  const topojson = host().load("topojson-client") as typeof import("topojson-client");
  const topology = host().load(`#atlas/countries-${resolution}.json`) as Parameters<
    typeof topojson.feature
  >[0];
  const { features } = topojson.feature(topology, topology.objects.countries) as unknown as {
    features: { geometry: { type: string; coordinates: Polygon | Polygon[] } }[];
  };
  return features
    .flatMap(
      ({ geometry: { type, coordinates } }) =>
        (type === "Polygon" ? [coordinates] : coordinates) as Polygon[],
    )
    .map((polygon) => {
      const latitudes = polygon.flat().map(([, latDeg]) => latDeg);
      const southDeg = latitudes.reduce((a, b) => Math.min(a, b));
      // Antarctica holds the pole, which none of its points need reach.
      return {
        polygon,
        southDeg: southDeg < -80 ? -90 : southDeg,
        northDeg: latitudes.reduce((a, b) => Math.max(a, b)),
      };
    });
}

function landNear(centre: GeoPoint, reachDeg: number, resolution: string): GeoPermissibleObjects {
  const atlas = atlases.get(resolution) ?? loadAtlas(resolution);
  atlases.set(resolution, atlas);
  const coordinates = atlas
    .filter(
      ({ southDeg, northDeg }) => southDeg < centre.latDeg + reachDeg && northDeg > centre.latDeg - reachDeg,
    )
    .map(({ polygon }) => polygon);
  return { type: "MultiPolygon", coordinates };
}

function graticuleNear({ latDeg, lonDeg }: GeoPoint, reachDeg: number): GeoPermissibleObjects {
  const stepFor = (spanDeg: number): number => GRATICULE_STEPS_DEG.find((step) => step >= spanDeg / 5) ?? 30;
  const lonReachDeg =
    Math.abs(latDeg) + reachDeg >= 90
      ? 180
      : Math.asin(Math.sin(reachDeg * RAD_PER_DEG) / Math.cos(latDeg * RAD_PER_DEG)) / RAD_PER_DEG;
  const [south, north] = [Math.max(-90, latDeg - reachDeg), Math.min(90, latDeg + reachDeg)];
  const [west, east] = [lonDeg - lonReachDeg, lonDeg + lonReachDeg];
  const multiples = (from: number, to: number, step: number): number[] =>
    Array.from(
      { length: Math.floor(to / step) - Math.ceil(from / step) + 1 },
      (_, at) => (Math.ceil(from / step) + at) * step,
    );
  const between = (from: number, to: number, parts: number): number[] =>
    Array.from({ length: parts + 1 }, (_, at) => from + ((to - from) * at) / parts);
  const coordinates = [
    ...multiples(west, east, stepFor(lonReachDeg)).map((lon) =>
      between(south, north, 12).map((lat) => [lon, lat]),
    ),
    ...multiples(south, north, stepFor(reachDeg)).map((lat) =>
      between(west, east, 72).map((lon) => [lon, lat]),
    ),
  ];
  return { type: "MultiLineString", coordinates };
}

/** Path data in whole units and relative moves, without the points that lie within `tolerance` of the last. */
function compactPath(projection: GeoProjection, shape: GeoPermissibleObjects, tolerance: number): string {
  const lines: { points: MapPoint[]; closed: boolean }[] = [];
  const context: GeoContext = {
    beginPath(): void {},
    arc(): void {},
    moveTo(x: number, y: number): void {
      lines.push({ points: [[Math.round(x), Math.round(y)]], closed: false });
    },
    lineTo(x: number, y: number): void {
      const { points } = lines[lines.length - 1];
      const [lastX, lastY] = points[points.length - 1];
      if (Math.hypot(x - lastX, y - lastY) >= tolerance) points.push([Math.round(x), Math.round(y)]);
    },
    closePath(): void {
      lines[lines.length - 1].closed = true;
    },
  };
  d3().geoPath(projection, context)(shape);
  return lines
    .filter(({ points, closed }) => points.length > (closed ? 2 : 1))
    .map(({ points, closed }) => {
      const moves = points.slice(1).map(([x, y], at) => `${x - points[at][0]} ${y - points[at][1]}`);
      return `M${points[0].join(" ")}l${moves.join(" ").replaceAll(" -", "-")}${closed ? "z" : ""}`;
    })
    .join("");
}

/** The azimuthal equidistant map about a centre, which has no seam at a pole or at the antimeridian. */
export class Projection {
  private readonly projection: GeoProjection;

  constructor(
    readonly centre: GeoPoint,
    readonly kmPerUnit: number,
  ) {
    this.projection = this.create();
  }

  project({ latDeg, lonDeg }: GeoPoint): MapPoint {
    const [x, y] = this.projection([lonDeg, latDeg]) ?? [0, 0];
    return [Math.round(10 * x) / 10, Math.round(10 * y) / 10];
  }

  /** A disc's true shape as path data: far from the centre it is no circle. */
  outline({ latDeg, lonDeg, radiusKm }: GeoPoint & { radiusKm: number }): string {
    const stepDeg = radiusKm / this.kmPerUnit > 20 ? 8 : 24;
    const circle = d3()
      .geoCircle()
      .center([lonDeg, latDeg])
      .radius(radiusKm / KM_PER_DEG)
      .precision(stepDeg);
    return d3().geoPath(this.projection).digits(1)(circle()) ?? "";
  }

  /** Covers `halfWidth` to each side of the centre, and keeps detail down to `tolerance`; both in map units. */
  basemap(halfWidth: number, tolerance: number): Basemap {
    const key = [this.centre.latDeg, this.centre.lonDeg, this.kmPerUnit, halfWidth, tolerance].join();
    return basemaps.get(key, () => this.drawBasemap(halfWidth, tolerance));
  }

  private drawBasemap(halfWidth: number, tolerance: number): Basemap {
    const reachDeg = Math.min(175, (1.5 * halfWidth * this.kmPerUnit) / KM_PER_DEG);
    const clipped = this.create()
      .clipAngle(reachDeg)
      .clipExtent([
        [-halfWidth, -halfWidth],
        [halfWidth, halfWidth],
      ])
      .precision(tolerance / 2);
    const resolution = tolerance * this.kmPerUnit < 12 ? "50m" : "110m";
    const land = compactPath(clipped, landNear(this.centre, reachDeg, resolution), tolerance);
    const graticule = compactPath(clipped, graticuleNear(this.centre, reachDeg), tolerance);
    return {
      id: `map-${sha256Hex(land + graticule, 10)}`,
      land,
      graticule,
    };
  }

  private create(): GeoProjection {
    return d3()
      .geoAzimuthalEquidistant()
      .rotate([-this.centre.lonDeg, -this.centre.latDeg])
      .scale(EARTH_RADIUS_KM / this.kmPerUnit)
      .translate([0, 0]);
  }
}
