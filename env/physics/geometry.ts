export type Vec3 = [x: number, y: number, z: number];

export interface GeoPoint {
  latDeg: number;
  lonDeg: number;
}

export interface LookAngles {
  elevationDeg: number;
  /** Clockwise from north, 0 to 360. */
  azimuthDeg: number;
  rangeKm: number;
}

export const RAD_PER_DEG = Math.PI / 180;
/** The sphere on which ground distances are measured (3GPP TR 38.811). */
export const EARTH_RADIUS_KM = 6371;
export const WGS84_EQUATOR_RADIUS_KM = 6378.137;
const WGS84_ECCENTRICITY_SQUARED = 6.69437999014e-3;

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function subtract(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function norm(a: Vec3): number {
  return Math.sqrt(dot(a, a));
}

export function normalize(a: Vec3): Vec3 {
  const length = norm(a);
  return [a[0] / length, a[1] / length, a[2] / length];
}

export function distanceKm(aKm: Vec3, bKm: Vec3): number {
  const x = aKm[0] - bKm[0];
  const y = aKm[1] - bKm[1];
  const z = aKm[2] - bKm[2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** Row `row` of a flat [rows, 3] array. */
export function vectorAt(rows: ArrayLike<number>, row: number): Vec3 {
  return [rows[3 * row], rows[3 * row + 1], rows[3 * row + 2]];
}

export function acosDeg(cosine: number): number {
  return Math.acos(Math.max(-1, Math.min(1, cosine))) / RAD_PER_DEG;
}

/** The cosine of the angle between `a` and `b`, seen from `vertex`. */
export function cosAngleAt(vertex: Vec3, a: Vec3, b: Vec3): number {
  const toA = subtract(a, vertex);
  const toB = subtract(b, vertex);
  return dot(toA, toB) / Math.sqrt(dot(toA, toA) * dot(toB, toB));
}

/** The local vertical, which is also the point on the unit sphere. */
export function upVector({ latDeg, lonDeg }: GeoPoint): Vec3 {
  const cosLat = Math.cos(latDeg * RAD_PER_DEG);
  const lonRad = lonDeg * RAD_PER_DEG;
  return [cosLat * Math.cos(lonRad), cosLat * Math.sin(lonRad), Math.sin(latDeg * RAD_PER_DEG)];
}

/** The inverse of `upVector`, for a vector of any length. */
export function pointOfUpVector([x, y, z]: Vec3): GeoPoint {
  return { latDeg: Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG, lonDeg: Math.atan2(y, x) / RAD_PER_DEG };
}

/** WGS84. */
export function toEcefKm(point: GeoPoint, heightKm = 0): Vec3 {
  const [x, y, z] = upVector(point);
  const normalKm = WGS84_EQUATOR_RADIUS_KM / Math.sqrt(1 - WGS84_ECCENTRICITY_SQUARED * z * z);
  const polarKm = normalKm * (1 - WGS84_ECCENTRICITY_SQUARED);
  return [(normalKm + heightKm) * x, (normalKm + heightKm) * y, (polarKm + heightKm) * z];
}

/** WGS84. The fixed-point iteration gains over two digits a round. */
export function toGeodetic([x, y, z]: Vec3): GeoPoint & { altitudeKm: number } {
  const axisDistanceKm = Math.hypot(x, y);
  let latRad = Math.atan2(z, axisDistanceKm);
  let root = 1;
  for (let round = 0; round < 6; round++) {
    const sinLat = Math.sin(latRad);
    root = Math.sqrt(1 - WGS84_ECCENTRICITY_SQUARED * sinLat * sinLat);
    const offsetKm = (WGS84_EQUATOR_RADIUS_KM * WGS84_ECCENTRICITY_SQUARED * sinLat) / root;
    latRad = Math.atan2(z + offsetKm, axisDistanceKm);
  }
  return {
    latDeg: latRad / RAD_PER_DEG,
    lonDeg: Math.atan2(y, x) / RAD_PER_DEG,
    altitudeKm: axisDistanceKm * Math.cos(latRad) + z * Math.sin(latRad) - WGS84_EQUATOR_RADIUS_KM * root,
  };
}

function eastAndNorth({ latDeg, lonDeg }: GeoPoint): [east: Vec3, north: Vec3] {
  const [sinLat, cosLat] = [Math.sin(latDeg * RAD_PER_DEG), Math.cos(latDeg * RAD_PER_DEG)];
  const [sinLon, cosLon] = [Math.sin(lonDeg * RAD_PER_DEG), Math.cos(lonDeg * RAD_PER_DEG)];
  return [
    [-sinLon, cosLon, 0],
    [-sinLat * cosLon, -sinLat * sinLon, cosLat],
  ];
}

export function lookAngles(observer: GeoPoint, targetEcefKm: Vec3): LookAngles {
  const lineKm = subtract(targetEcefKm, toEcefKm(observer));
  const [east, north] = eastAndNorth(observer);
  const rangeKm = norm(lineKm);
  return {
    elevationDeg: 90 - acosDeg(dot(lineKm, upVector(observer)) / rangeKm),
    azimuthDeg: (Math.atan2(dot(lineKm, east), dot(lineKm, north)) / RAD_PER_DEG + 360) % 360,
    rangeKm,
  };
}

/** The quick form of `lookAngles`, for a ground point whose position and vertical are at hand. */
export function sinElevation(groundEcefKm: Vec3, up: Vec3, targetEcefKm: Vec3): number {
  const x = targetEcefKm[0] - groundEcefKm[0];
  const y = targetEcefKm[1] - groundEcefKm[1];
  const z = targetEcefKm[2] - groundEcefKm[2];
  return (x * up[0] + y * up[1] + z * up[2]) / Math.sqrt(x * x + y * y + z * z);
}

/** The great-circle distance. */
export function groundDistanceKm(a: GeoPoint, b: GeoPoint): number {
  const chord = norm(subtract(upVector(a), upVector(b)));
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, chord / 2));
}

/** The point at an offset on the azimuthal equidistant map about `centre`. It works at the poles too. */
export function offsetPoint(centre: GeoPoint, eastKm: number, northKm: number): GeoPoint {
  const lengthKm = Math.hypot(eastKm, northKm);
  if (lengthKm === 0) return { latDeg: centre.latDeg, lonDeg: centre.lonDeg };
  const [east, north] = eastAndNorth(centre);
  const up = upVector(centre);
  const along = Math.cos(lengthKm / EARTH_RADIUS_KM);
  const across = Math.sin(lengthKm / EARTH_RADIUS_KM) / lengthKm;
  const axis = (i: number): number => along * up[i] + across * (eastKm * east[i] + northKm * north[i]);
  return pointOfUpVector([axis(0), axis(1), axis(2)]);
}

/** The ground radius within which a satellite stands above `minElevationDeg`. */
export function footprintRadiusKm(altitudeKm: number, minElevationDeg: number): number {
  const elevationRad = minElevationDeg * RAD_PER_DEG;
  const ratio = EARTH_RADIUS_KM / (EARTH_RADIUS_KM + Math.max(0, altitudeKm));
  return EARTH_RADIUS_KM * (Math.acos(ratio * Math.cos(elevationRad)) - elevationRad);
}

/** 3GPP TR 38.811, 6.6-3. */
export function slantRangeKm(altitudeKm: number, elevationDeg: number): number {
  const riseKm = EARTH_RADIUS_KM * Math.sin(elevationDeg * RAD_PER_DEG);
  return Math.sqrt(riseKm ** 2 + altitudeKm ** 2 + 2 * altitudeKm * EARTH_RADIUS_KM) - riseKm;
}

/** All the vectors of a flat [vectors, 3] array. */
export function vectorsOf(flat: Float64Array): Vec3[] {
  return Array.from({ length: flat.length / 3 }, (_, index) => vectorAt(flat, index));
}
