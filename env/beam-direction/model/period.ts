// The satellites that serve one configuration period, and where they fly.
import { positionEcefKm } from "../../physics/constellation.js";
import { type GeoPoint, sinElevation, toEcefKm, upVector } from "../../physics/geometry.js";
import { type Sky, SkyMask } from "../../physics/sky.js";
import type { DirectionScenario } from "../scenarios.js";

export interface Period {
  startMs: number;
  /** Places in the constellation's list. In a coverage gap there are fewer than `satellites.serving`. */
  serving: number[];
  /** [periodSlots, satellites, 3] zeros where there is no satellite. */
  trackKm: Float64Array;
}

/** The moments at which a satellite is judged, as shares of the period. */
const SAMPLES = [0, 0.25, 0.5, 0.75, 1];

/** Takes the satellites that are above the floor for longest, then those whose lowest elevation is highest. */
export function planPeriod(sky: Sky, centre: GeoPoint, scenario: DirectionScenario, startMs: number): Period {
  const { periodSlots, slotMs, satellites } = scenario;
  const timesMs = SAMPLES.map((share) => startMs + share * (periodSlots - 1) * slotMs);
  const [centreKm, up] = [toEcefKm(centre), upVector(centre)];
  const mask = new SkyMask(satellites.minElevationDeg, scenario.gsoExclusionDeg);
  const near = new Set(timesMs.flatMap((timeMs) => sky.near(timeMs).map(({ index }) => index)));
  const serving = [...near]
    .map((index) => {
      const sines = timesMs.map((timeMs) => {
        const position = positionEcefKm(sky.satellites[index], timeMs);
        return position && mask.clearsArc(centreKm, up, position) ? sinElevation(centreKm, up, position) : -1;
      });
      return {
        index,
        samplesUp: sines.filter((sine) => sine >= mask.sinFloor).length,
        lowest: Math.min(...sines),
      };
    })
    .sort((a, b) => b.samplesUp - a.samplesUp || b.lowest - a.lowest || a.index - b.index)
    .slice(0, satellites.serving)
    .map(({ index }) => index);
  const trackKm = new Float64Array(periodSlots * satellites.serving * 3);
  serving.forEach((index, seat) => {
    for (let slot = 0; slot < periodSlots; slot++) {
      const position = positionEcefKm(sky.satellites[index], startMs + slot * slotMs);
      if (position) trackKm.set(position, 3 * (slot * satellites.serving + seat));
    }
  });
  return { startMs, serving, trackKm };
}
