// An area as the place at its centre.

import { EARTH_RADIUS_KM, groundDistanceKm, RAD_PER_DEG } from "../../env/physics/geometry.js";
import { h3Centre, h3IndexOf } from "../../env/scenario/places/h3.js";
import { InputError } from "../../runtime/errors.js";
import type { Point } from "./sheet.js";

/** [rings, corners] the outline, and then its holes. */
export type Polygon = Point[][];

function rounded(degrees: number): number {
  return Number(degrees.toFixed(9)) + 0;
}

/** The centroid in degrees, by the shoelace formula. Longitudes count from the first corner, so 180° is no seam. */
export function centreOf(polygons: Polygon[], at: string): Point {
  const [origin] = polygons.flat(2);
  const offsets = ({ latDeg, lonDeg }: Point): [east: number, north: number] => [
    ((lonDeg - origin.lonDeg + 540) % 360) - 180,
    latDeg - origin.latDeg,
  ];
  let [area, eastMoment, northMoment] = [0, 0, 0];
  for (const polygon of polygons) {
    for (const [index, ring] of polygon.entries()) {
      const corners = ring.map(offsets);
      let [own, east, north] = [0, 0, 0];
      for (const [corner, [x0, y0]] of corners.entries()) {
        const [x1, y1] = corners[(corner + 1) % corners.length];
        const cross = x0 * y1 - x1 * y0;
        own += cross;
        east += cross * (x0 + x1);
        north += cross * (y0 + y1);
      }
      const sign = Math.sign(own) * (index === 0 ? 1 : -1);
      area += sign * own;
      eastMoment += sign * east;
      northMoment += sign * north;
    }
  }
  if (!(area > 1e-18))
    throw new InputError(`${at}: its polygon has no area. Give three corners or more, or a point.`);
  const [east, north] = [eastMoment / (3 * area), northMoment / (3 * area)];
  const latDeg = origin.latDeg + north;
  const reachDeg = polygons
    .flat(2)
    .map(offsets)
    .reduce(
      (most, [x, y]) => Math.max(most, Math.hypot((x - east) * Math.cos(latDeg * RAD_PER_DEG), y - north)),
      0,
    );
  return {
    latDeg: rounded(latDeg),
    lonDeg: rounded(((origin.lonDeg + east + 540) % 360) - 180),
    reachKm: reachDeg * RAD_PER_DEG * EARTH_RADIUS_KM,
  };
}

/** The H3 cell that an area draws, if one of its fields names it: of several, the one about the same centre. */
export function asCell(centre: Point, fields: [name: string, value: string][]): Point {
  if (centre.reachKm === undefined) return centre;
  const cells = fields
    .flatMap(([name, value]) => {
      const h3 = /parent/i.test(name) ? undefined : h3IndexOf(value);
      const [latDeg, lonDeg] = (h3 && h3Centre(h3)) || [];
      return latDeg === undefined || lonDeg === undefined ? [] : [{ latDeg, lonDeg, h3 }];
    })
    // A cell and its middle child have one centre. The second digit of an index is its resolution.
    .sort((a, b) => `${b.h3}`.localeCompare(`${a.h3}`));
  const stepsOff = (cell: Point): number =>
    Math.round((4 * groundDistanceKm(cell, centre)) / (centre.reachKm ?? 1));
  return cells.sort((a, b) => stepsOff(a) - stepsOff(b))[0] ?? centre;
}
