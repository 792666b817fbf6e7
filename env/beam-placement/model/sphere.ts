// Ground points as unit vectors, where distances are true at the poles and across the antimeridian.
import {
  dot,
  EARTH_RADIUS_KM,
  type GeoPoint,
  offsetPoint,
  upVector,
  type Vec3,
} from "../../physics/geometry.js";

/** The straight line through the unit sphere that spans a ground distance. */
export function chordOf(distanceKm: number): number {
  return 2 * Math.sin(Math.min(Math.PI / 2, distanceKm / (2 * EARTH_RADIUS_KM)));
}

export function arcKm(chord: number): number {
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, chord / 2));
}

/** From `point` to row `row` of a flat [rows, 3] array. */
export function squaredChord(point: Vec3, rows: Float64Array, row: number): number {
  const x = rows[3 * row] - point[0];
  const y = rows[3 * row + 1] - point[1];
  const z = rows[3 * row + 2] - point[2];
  return x * x + y * y + z * z;
}

export function separationKm(a: Vec3, b: Vec3): number {
  return arcKm(Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2));
}

/** [points, 3] */
export function unitVectors(points: readonly GeoPoint[]): Float64Array {
  const rows = new Float64Array(3 * points.length);
  for (const [row, point] of points.entries()) rows.set(upVector(point), 3 * row);
  return rows;
}

/** The azimuthal equidistant map about a point. It reaches the whole globe. */
export class AreaMap {
  private readonly up: Vec3;
  private readonly east: Vec3;
  private readonly north: Vec3;

  constructor(centre: GeoPoint) {
    const quarterKm = (Math.PI / 2) * EARTH_RADIUS_KM;
    this.up = upVector(centre);
    this.east = upVector(offsetPoint(centre, quarterKm, 0));
    this.north = upVector(offsetPoint(centre, 0, quarterKm));
  }

  toMapKm(point: Vec3): [eastKm: number, northKm: number] {
    const east = dot(point, this.east);
    const north = dot(point, this.north);
    const across = Math.sqrt(east * east + north * north);
    const lengthKm = EARTH_RADIUS_KM * Math.atan2(across, dot(point, this.up));
    return across === 0 ? [lengthKm, 0] : [(lengthKm * east) / across, (lengthKm * north) / across];
  }

  toSphere(eastKm: number, northKm: number): Vec3 {
    const lengthKm = Math.sqrt(eastKm * eastKm + northKm * northKm);
    const along = Math.cos(lengthKm / EARTH_RADIUS_KM);
    const across = lengthKm === 0 ? 0 : Math.sin(lengthKm / EARTH_RADIUS_KM) / lengthKm;
    const axis = (i: number): number =>
      along * this.up[i] + across * (eastKm * this.east[i] + northKm * this.north[i]);
    return [axis(0), axis(1), axis(2)];
  }
}
