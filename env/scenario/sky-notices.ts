// What a user should know of the sky that a run saw.
import { positionEcefKm, type Satellite } from "../physics/constellation.js";
import { type GeoPoint, RAD_PER_DEG, sinElevation, toEcefKm, upVector } from "../physics/geometry.js";
import { Sky } from "../physics/sky.js";
import { RecentCache } from "./cache.js";
import type { Disc } from "./layouts.js";
import type { Orbits } from "./orbits.js";
import { formatTime, MS_PER_HOUR } from "./time.js";

/** How many of the starts that seeds draw from are searched for a satellite. */
const SAMPLED_STARTS = 7;
const WINDOW_SAMPLES = 200;

const coverages = new WeakMap<readonly Satellite[], RecentCache<number>>();

function startText({ startMs }: Orbits): string {
  return formatTime(Math.round(startMs / 1000) * 1000);
}

/** An interval over seeds looks as if it covered the sky's changes, so say when it does not. */
export function oneInstantNotices(orbits: Orbits): string[] {
  if (orbits.startSpreadMs > 0) return [];
  return [
    `Every seed starts at one instant, ${startText(orbits)}, so the results hold for ` +
      "that sky alone. Set windowHours (--window HOURS) to draw the starts from a span of time.",
  ];
}

/** The share of the window in which a satellite stands above the floor at a point. */
function windowCoverage(orbits: Orbits, point: GeoPoint, minElevationDeg: number): number {
  const [pointKm, up] = [toEcefKm(point), upVector(point)];
  const floor = Math.sin(minElevationDeg * RAD_PER_DEG);
  let covered = 0;
  for (let sample = 0; sample < WINDOW_SAMPLES; sample++) {
    // Steps of the golden ratio fill the window evenly, and beat with no orbit's period.
    const timeMs = orbits.startMs + (((sample * (Math.sqrt(5) - 1)) / 2) % 1) * orbits.startSpreadMs;
    const isUp = (satellite: Satellite): boolean => {
      const positionKm = positionEcefKm(satellite, timeMs);
      return positionKm !== undefined && sinElevation(pointKm, up, positionKm) >= floor;
    };
    if (orbits.satellites.some(isUp)) covered++;
  }
  return covered / WINDOW_SAMPLES;
}

export function windowNotice(orbits: Orbits, centre: GeoPoint, minElevationDeg: number): string {
  const { startMs, startSpreadMs, satellites } = orbits;
  const known = coverages.get(satellites) ?? new RecentCache<number>();
  coverages.set(satellites, known);
  const key = [startMs, startSpreadMs, centre.latDeg, centre.lonDeg, minElevationDeg].join();
  const share = known.get(key, () => windowCoverage(orbits, centre, minElevationDeg));
  return (
    `Seeds start within ${startSpreadMs / MS_PER_HOUR} h of ${startText(orbits)}. ` +
    `The area's centre has coverage, a satellite above ${minElevationDeg}°, for ${Math.round(100 * share)}% of that time.`
  );
}

/** Warns of an area that no satellite covers, which would otherwise show only as a table of zeros. */
function emptySkyNotices(orbits: Orbits, area: Disc, minElevationDeg: number): string[] {
  const sky = new Sky(orbits.satellites, area, area.radiusKm, minElevationDeg);
  const starts = orbits.startSpreadMs > 0 ? SAMPLED_STARTS : 1;
  for (let start = 0; start < starts; start++) {
    if (sky.near(orbits.startMs + (start / starts) * orbits.startSpreadMs).length > 0) return [];
  }
  return [
    `No satellite is above ${minElevationDeg}° from the area at the start, so nothing is sent until one rises. ` +
      "Try another place (--at), time (--time) or constellation.",
  ];
}

/** Says how much of a window has coverage; or else that the sky is one instant's, or empty. */
export function skyNotices(orbits: Orbits, area: Disc, minElevationDeg: number): string[] {
  if (orbits.isWindow) return [windowNotice(orbits, area, minElevationDeg)];
  return [...oneInstantNotices(orbits), ...emptySkyNotices(orbits, area, minElevationDeg)];
}
