// Which satellite serves the area. A hopping period lasts milliseconds, so it stands still.
import {
  footprintRadiusKm,
  type GeoPoint,
  groundDistanceKm,
  toEcefKm,
  toGeodetic,
} from "../../physics/geometry.js";
import { Sky } from "../../physics/sky.js";
import { loadOrbits } from "../../scenario/orbits.js";
import type { PlacementScenario } from "../scenarios.js";
import type { PlacementSatellite } from "../types.js";

const WAIT_STEP_MS = 30_000;
const LONGEST_WAIT_HOURS = 12;

/** The satellite nearest to overhead, at the first moment when one sees all within `reachKm` of the centre. */
function firstPass(
  scenario: PlacementScenario,
  centre: GeoPoint,
  reachKm: number,
  notices: string[],
): PlacementSatellite | null {
  const orbits = loadOrbits(scenario.constellation, scenario.time);
  const { minElevationDeg } = scenario.link;
  notices.push(...orbits.notices);
  const sky = new Sky(orbits.satellites, centre, 0, minElevationDeg);
  for (let waitMs = 0; waitMs <= LONGEST_WAIT_HOURS * 3_600_000; waitMs += WAIT_STEP_MS) {
    const [best] = sky
      .near(orbits.startMs + waitMs)
      .map(({ index, positionEcefKm }) => {
        const { altitudeKm, ...below } = toGeodetic(positionEcefKm);
        return { index, positionEcefKm, altitudeKm, offsetKm: groundDistanceKm(below, centre) };
      })
      .filter(
        ({ altitudeKm, offsetKm }) => offsetKm + reachKm <= footprintRadiusKm(altitudeKm, minElevationDeg),
      )
      .sort((a, b) => a.offsetKm / a.altitudeKm - b.offsetKm / b.altitudeKm);
    if (!best) continue;
    const { id, name } = orbits.satellites[best.index];
    if (waitMs > 0) notices.push(`No satellite sees the whole area until ${name}, ${waitMs / 1000} s later.`);
    return { id, name, positionEcefKm: best.positionEcefKm, altitudeKm: best.altitudeKm };
  }
  notices.push(`No satellite of the constellation sees the whole area within ${LONGEST_WAIT_HOURS} hours.`);
  return null;
}

/** `reachKm` is how far the users lie from the centre. Adds to `notices` what it had to settle for. */
export function chooseSatellite(
  scenario: PlacementScenario,
  centre: GeoPoint,
  reachKm: number,
  notices: string[],
): PlacementSatellite | null {
  const { altitudeKm, file } = scenario.constellation;
  if (file || scenario.time) {
    const satellite = firstPass(scenario, centre, reachKm, notices);
    if (satellite) return satellite;
  } else if (reachKm <= footprintRadiusKm(altitudeKm, scenario.link.minElevationDeg)) {
    return { id: 0, name: "Overhead", positionEcefKm: toEcefKm(centre, altitudeKm), altitudeKm };
  }
  notices.push(
    `As no one satellite sees all the users, each position's link is budgeted from ${altitudeKm} km straight above it.`,
  );
  return null;
}
