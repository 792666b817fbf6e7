import { positionEcefKm, type Satellite } from "./constellation.js";
import {
  dot,
  EARTH_RADIUS_KM,
  footprintRadiusKm,
  type GeoPoint,
  norm,
  normalize,
  RAD_PER_DEG,
  sinElevation,
  toEcefKm,
  upVector,
  type Vec3,
} from "./geometry.js";

export interface SkySatellite {
  /** Its place in the constellation's list. */
  index: number;
  positionEcefKm: Vec3;
}

export const EARTH_RAD_PER_MS = 7.2921159e-8;
/** Covers the ellipsoid against the sphere. */
const REACH_MARGIN_RAD = 0.01;
/** Covers drag and short-period terms, in the bounds on height and angular speed. */
const HEIGHT_MARGIN_KM = 40;
const SPEED_MARGIN = 1.15;
const GSO_RADIUS_KM = 42_164.17;
const ARC_ROUNDS = 2;
const SERVICE_SCAN_MS = 20_000;
/** A satellite crosses the sky at under 2° a second, so the scan does not step over the band about the arc. */
const ARC_SCAN_MS_PER_DEG = 500;
const SERVICE_HORIZON_MS = 3_600_000;

/** The satellites over one area. One that is far away is not propagated again until it could be near. */
export class Sky {
  /** How many times SGP4 has run for `near`. */
  propagations = 0;
  private readonly centreDirection: Vec3;
  /** [satellites] the middle and half-width of a span of time in which each is surely out of reach. */
  private readonly farAtMs: Float64Array;
  private readonly farForMs: Float64Array;

  constructor(
    readonly satellites: readonly Satellite[],
    centre: GeoPoint,
    private readonly radiusKm: number,
    private readonly minElevationDeg: number,
  ) {
    this.centreDirection = normalize(toEcefKm(centre));
    this.farAtMs = new Float64Array(satellites.length);
    this.farForMs = new Float64Array(satellites.length);
  }

  /**
   * Every satellite above the elevation floor from anywhere in the area, and some just below it, in list
   * order. The answer depends on the time alone, never on earlier calls.
   */
  near(timeMs: number): SkySatellite[] {
    const found: SkySatellite[] = [];
    for (let index = 0; index < this.satellites.length; index++) {
      if (Math.abs(timeMs - this.farAtMs[index]) < this.farForMs[index]) continue;
      this.propagations++;
      const position = positionEcefKm(this.satellites[index], timeMs);
      if (!position) continue;
      const orbitRadiusKm = norm(position);
      const angleRad = Math.acos(Math.min(1, dot(position, this.centreDirection) / orbitRadiusKm));
      if (angleRad <= this.reachRad(orbitRadiusKm)) {
        found.push({ index, positionEcefKm: position });
        continue;
      }
      const { no: radPerMinute, ecco: eccentricity } = this.satellites[index].record;
      const apsisRatio = (1 + eccentricity) / (1 - eccentricity);
      const perigeeRadPerMs = ((radPerMinute / 60_000) * Math.sqrt(apsisRatio)) / (1 - eccentricity);
      const gapRad = angleRad - this.reachRad(orbitRadiusKm * apsisRatio + HEIGHT_MARGIN_KM);
      this.farAtMs[index] = timeMs;
      this.farForMs[index] = gapRad / (SPEED_MARGIN * perigeeRadPerMs + EARTH_RAD_PER_MS);
    }
    return found;
  }

  private reachRad(orbitRadiusKm: number): number {
    const footprintKm = footprintRadiusKm(orbitRadiusKm - EARTH_RADIUS_KM + 15, this.minElevationDeg);
    return (this.radiusKm + footprintKm) / EARTH_RADIUS_KM + REACH_MARGIN_RAD;
  }
}

/**
 * The cosine of the least angle between the line to a satellite and the part of the geostationary arc that is
 * above the ground point's horizon; -1 near the poles, where no part is.
 */
export function cosToGsoArc(groundEcefKm: Vec3, up: Vec3, satelliteEcefKm: Vec3): number {
  const horizonKm = dot(groundEcefKm, up);
  const cosLat = Math.sqrt(up[0] * up[0] + up[1] * up[1]);
  const cosEdge = horizonKm / (GSO_RADIUS_KM * cosLat);
  if (!(cosEdge < 1)) return -1;
  // Turned about the poles, so that the ground point has longitude 0.
  const cosLon = up[0] / cosLat;
  const sinLon = up[1] / cosLat;
  const groundX = groundEcefKm[0] * cosLon + groundEcefKm[1] * sinLon;
  const groundZ = groundEcefKm[2];
  const x = satelliteEcefKm[0] * cosLon + satelliteEcefKm[1] * sinLon - groundX;
  const y = satelliteEcefKm[1] * cosLon - satelliteEcefKm[0] * sinLon;
  const z = satelliteEcefKm[2] - groundZ;
  const lineKm = Math.sqrt(x * x + y * y + z * z);
  // With d the line to the arc, the angle is least at the longitude of line + ground · (line · d) / |d|².
  let pull = lineKm / GSO_RADIUS_KM;
  let cosine = -1;
  for (let round = 0; round < ARC_ROUNDS; round++) {
    const towardsX = x + groundX * pull;
    const cosArc = Math.max(cosEdge, towardsX / (Math.sqrt(towardsX * towardsX + y * y) || 1));
    const arcX = GSO_RADIUS_KM * cosArc - groundX;
    const arcY = GSO_RADIUS_KM * Math.sqrt(Math.abs(1 - cosArc * cosArc));
    const arcKm = Math.sqrt(arcX * arcX + arcY * arcY + groundZ * groundZ);
    cosine = (x * arcX + Math.abs(y) * arcY - z * groundZ) / (lineKm * arcKm);
    pull = (cosine * lineKm) / arcKm;
  }
  return cosine;
}

/** Where in a ground point's sky a satellite may serve it: above a floor, and clear of the geostationary arc. */
export class SkyMask {
  readonly sinFloor: number;
  private readonly cosExclusion: number;

  constructor(
    readonly minElevationDeg: number,
    readonly gsoExclusionDeg = 0,
  ) {
    this.sinFloor = Math.sin(minElevationDeg * RAD_PER_DEG);
    this.cosExclusion = Math.cos(gsoExclusionDeg * RAD_PER_DEG);
  }

  clearsArc(groundEcefKm: Vec3, up: Vec3, satelliteEcefKm: Vec3): boolean {
    return this.gsoExclusionDeg === 0 || cosToGsoArc(groundEcefKm, up, satelliteEcefKm) <= this.cosExclusion;
  }

  admits(groundEcefKm: Vec3, up: Vec3, satelliteEcefKm: Vec3): boolean {
    return (
      sinElevation(groundEcefKm, up, satelliteEcefKm) >= this.sinFloor &&
      this.clearsArc(groundEcefKm, up, satelliteEcefKm)
    );
  }
}

/** How long a satellite stays within a `SkyMask`, to 0.1 s and at most an hour; 0 if it is outside. */
export function remainingServiceMs(
  satellite: Satellite,
  ground: GeoPoint,
  timeMs: number,
  minElevationDeg: number,
  gsoExclusionDeg = 0,
): number {
  const groundKm = toEcefKm(ground);
  const up = upVector(ground);
  const mask = new SkyMask(minElevationDeg, gsoExclusionDeg);
  const crossingMs = Math.max(1, gsoExclusionDeg) * ARC_SCAN_MS_PER_DEG;
  const scanMs = gsoExclusionDeg > 0 ? Math.min(SERVICE_SCAN_MS, crossingMs) : SERVICE_SCAN_MS;
  const isUpAfter = (delayMs: number): boolean => {
    const position = positionEcefKm(satellite, timeMs + delayMs);
    return position !== undefined && mask.admits(groundKm, up, position);
  };
  if (!isUpAfter(0)) return 0;
  let upMs = 0;
  while (upMs < SERVICE_HORIZON_MS && isUpAfter(upMs + scanMs)) upMs += scanMs;
  if (upMs >= SERVICE_HORIZON_MS) return upMs;
  for (let stepMs = scanMs / 2; stepMs > 50; stepMs /= 2) if (isUpAfter(upMs + stepMs)) upMs += stepMs;
  return upMs;
}
