// Which satellite serves the area. A hopping period lasts milliseconds, so it stands still.
import {
  EARTH_RADIUS_KM,
  footprintRadiusKm,
  type GeoPoint,
  groundDistanceKm,
  toEcefKm,
  toGeodetic,
  type Vec3,
} from "../../physics/geometry.js";
import { Sky } from "../../physics/sky.js";
import { loadOrbits } from "../../scenario/orbits.js";
import type { PlacementScenario } from "../scenarios.js";
import type { PlacementSatellite } from "../types.js";

const WAIT_STEP_MS = 30_000;
export const LONGEST_WAIT_HOURS = 12;
/** Covers the ellipsoid and the short-period terms, in the bound on height. */
const HEIGHT_MARGIN_KM = 60;
/** Covers rounding, for a user on the very rim. */
const RIM_KM = 1e-3;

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
      .filter(({ spareKm }) => spareKm >= 0)
      .sort((a, b) => a.slant - b.slant);
    if (inView.length > 0) partial ??= { satellite: inView[0].satellite, timeMs, seesAll: false };
    if (partial && !canSeeAll) break;
    const satellite = inView.find(({ spareKm }) => spareKm >= reachKm)?.satellite;
    if (!satellite) continue;
    if (waitMs > 0)
      notices.push(`No satellite sees the whole area until ${satellite.name}, ${waitMs / 1000} s later.`);
    return { satellite, timeMs, seesAll: true };
  }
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
  return { satellite, timeMs: null, seesAll: reachKm <= viewOf(scenario, satellite).radiusKm };
}
