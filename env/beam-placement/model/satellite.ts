// Which satellite serves the area. A hopping period lasts milliseconds, so it stands still.
import { InputError } from "../../../runtime/errors.js";
import {
  EARTH_RADIUS_KM,
  footprintRadiusKm,
  type GeoPoint,
  groundDistanceKm,
  offsetPoint,
  toEcefKm,
  toGeodetic,
  upVector,
  type Vec3,
} from "../../physics/geometry.js";
import { Sky, SkyMask } from "../../physics/sky.js";
import { loadOrbits } from "../../scenario/orbits.js";
import type { PlacementScenario } from "../scenarios.js";
import type { PlacementSatellite } from "../types.js";

const WAIT_STEP_MS = 30_000;
export const LONGEST_WAIT_HOURS = 12;
/** Covers the ellipsoid and the short-period terms, in the bound on height. */
const HEIGHT_MARGIN_KM = 60;
/** Covers rounding, for a user on the very rim. */
const RIM_KM = 1e-3;
const [ARC_RINGS, ARC_BEARINGS] = [8, 72];

export interface Pass {
  /** Null if none rises over the centre. */
  satellite: PlacementSatellite | null;
  /** When it stands there, as a Unix time; null for a satellite of no constellation. */
  timeMs: number | null;
  seesAll: boolean;
}

/** The ground from which a satellite stands above the elevation floor. */
export function viewOf(
  { link }: PlacementScenario,
  { positionEcefKm, altitudeKm }: PlacementSatellite,
): GeoPoint & { radiusKm: number } {
  const { latDeg, lonDeg } = toGeodetic(positionEcefKm);
  return { latDeg, lonDeg, radiusKm: footprintRadiusKm(altitudeKm, link.minElevationDeg) + RIM_KM };
}

export function hasOrbits({ constellation, time }: PlacementScenario): boolean {
  return Boolean(constellation.file || time);
}

export function satelliteOver(
  { constellation: { altitudeKm } }: PlacementScenario,
  point: GeoPoint,
): PlacementSatellite {
  return { id: 0, name: "Overhead", positionEcefKm: toEcefKm(point, altitudeKm), altitudeKm };
}

export function satelliteAt(
  { id, name }: { id: number; name: string },
  positionEcefKm: Vec3,
): PlacementSatellite {
  return { id, name, positionEcefKm, altitudeKm: toGeodetic(positionEcefKm).altitudeKm };
}

/** A test that a satellite is clear of the geostationary arc from points all over a disc. */
function arcTest(
  { gsoExclusionDeg }: PlacementScenario,
  centre: GeoPoint,
  reachKm: number,
): (satelliteKm: Vec3) => boolean {
  if (gsoExclusionDeg === 0) return () => true;
  const mask = new SkyMask(0, gsoExclusionDeg);
  const points = Array.from({ length: ARC_RINGS * ARC_BEARINGS }, (_, at) => {
    const radiusKm = (reachKm * Math.floor(at / ARC_BEARINGS)) / (ARC_RINGS - 1);
    const bearingRad = (2 * Math.PI * at) / ARC_BEARINGS;
    const point = offsetPoint(centre, radiusKm * Math.sin(bearingRad), radiusKm * Math.cos(bearingRad));
    return { groundKm: toEcefKm(point), up: upVector(point) };
  });
  return (satelliteKm) => points.every(({ groundKm, up }) => mask.clearsArc(groundKm, up, satelliteKm));
}

/**
 * The satellite nearest to overhead, at the first moment when one sees all within `reachKm` of the centre.
 * Failing that, at the first moment when one sees the centre.
 */
function firstPass(scenario: PlacementScenario, centre: GeoPoint, reachKm: number, notices: string[]): Pass {
  const orbits = loadOrbits(scenario.constellation, scenario.time);
  notices.push(...orbits.notices);
  const sky = new Sky(orbits.satellites, centre, 0, scenario.link.minElevationDeg);
  const apogeeKm =
    EARTH_RADIUS_KM * orbits.satellites.reduce((most, { record }) => Math.max(most, record.alta), 0);
  const canSeeAll = reachKm <= footprintRadiusKm(apogeeKm + HEIGHT_MARGIN_KM, scenario.link.minElevationDeg);
  const clearsArc = arcTest(scenario, centre, reachKm);
  let partial: Pass | undefined;
  for (let waitMs = 0; waitMs <= LONGEST_WAIT_HOURS * 3_600_000; waitMs += WAIT_STEP_MS) {
    const timeMs = orbits.startMs + waitMs;
    const inView = sky
      .near(timeMs)
      .map(({ index, positionEcefKm }) => {
        const satellite = satelliteAt(orbits.satellites[index], positionEcefKm);
        const view = viewOf(scenario, satellite);
        const offsetKm = groundDistanceKm(view, centre);
        return { satellite, slant: offsetKm / satellite.altitudeKm, spareKm: view.radiusKm - offsetKm };
      })
      .filter(({ satellite, spareKm }) => spareKm >= 0 && clearsArc(satellite.positionEcefKm))
      .sort((a, b) => a.slant - b.slant);
    if (inView.length > 0) partial ??= { satellite: inView[0].satellite, timeMs, seesAll: false };
    if (partial && !canSeeAll) break;
    const satellite = inView.find(({ spareKm }) => spareKm >= reachKm)?.satellite;
    if (!satellite) continue;
    if (waitMs > 0)
      notices.push(`No satellite sees the whole area until ${satellite.name}, ${waitMs / 1000} s later.`);
    return { satellite, timeMs, seesAll: true };
  }
  if (!partial && scenario.gsoExclusionDeg > 0)
    notices.push(
      `Only a satellite ${scenario.gsoExclusionDeg}° from the geostationary arc, from the whole area, counts.`,
    );
  return partial ?? { satellite: null, timeMs: null, seesAll: false };
}

/** `reachKm` is how far the users lie from the centre. Adds to `notices` what the user should hear of the sky. */
export function choosePass(
  scenario: PlacementScenario,
  centre: GeoPoint,
  reachKm: number,
  notices: string[],
): Pass {
  if (hasOrbits(scenario)) return firstPass(scenario, centre, reachKm, notices);
  const satellite = satelliteOver(scenario, centre);
  if (!arcTest(scenario, centre, reachKm)(satellite.positionEcefKm)) {
    throw new InputError(
      `gsoExclusionDeg: from part of the area, the satellite overhead is within ${scenario.gsoExclusionDeg}° of the ` +
        "geostationary arc. Set time (--time) to choose among the constellation's satellites, or lower it.",
    );
  }
  return { satellite, timeMs: null, seesAll: reachKm <= viewOf(scenario, satellite).radiusKm };
}
