// Points that stand for equal parts of a cell's area.
import type { Vec3 } from "../../physics/geometry.js";

const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));

/** [count, 2] on a spiral over the unit disc, so that each has its own distance from the centre. */
export function areaPoints(count: number): Float64Array {
  const points = new Float64Array(2 * count);
  for (let point = 0; count > 1 && point < count; point++) {
    const radius = Math.sqrt((point + 0.5) / count);
    points[2 * point] = radius * Math.cos(point * GOLDEN_ANGLE_RAD);
    points[2 * point + 1] = radius * Math.sin(point * GOLDEN_ANGLE_RAD);
  }
  return points;
}

/** Writes [count, 3] the points of a disc on the ground, in ECEF. */
export function placePoints(
  points: Float64Array,
  centreKm: Vec3,
  [x, y, z]: Vec3,
  radiusKm: number,
  pointsKm: Float64Array,
): void {
  const cosLat = Math.sqrt(x * x + y * y);
  const [cosLon, sinLon] = cosLat > 0 ? [x / cosLat, y / cosLat] : [1, 0];
  for (let point = 0; 2 * point < points.length; point++) {
    const eastKm = radiusKm * points[2 * point];
    const northKm = radiusKm * points[2 * point + 1];
    pointsKm[3 * point] = centreKm[0] - eastKm * sinLon - northKm * z * cosLon;
    pointsKm[3 * point + 1] = centreKm[1] + eastKm * cosLon - northKm * z * sinLon;
    pointsKm[3 * point + 2] = centreKm[2] + northKm * cosLat;
  }
}
