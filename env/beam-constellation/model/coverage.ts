// The share of the time in which the cells have a usable link, from many instants at a sample of the cells.
import { positionEcefKm, type Satellite } from "../../physics/constellation.js";
import { sinElevation } from "../../physics/geometry.js";
import { Sky, SkyMask } from "../../physics/sky.js";
import { RecentCache } from "../../scenario/cache.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import { ArcSweep } from "./arc-sweep.js";
import type { Model } from "./model.js";

const SAMPLED_CELLS = 24;
/** Instants × satellites, which is about half a second of propagation. */
const EFFORT = 2_000_000;
const [LEAST_INSTANTS, MOST_INSTANTS] = [200, 1000];

const shares = new WeakMap<readonly Satellite[], RecentCache<number>>();

function measure(
  scenario: ConstellationV1Scenario,
  { ground, orbits, links }: Model,
  timesMs: number[],
): number {
  const { minElevationDeg, gsoExclusionDeg, stepMs } = scenario;
  const mask = new SkyMask(minElevationDeg, gsoExclusionDeg);
  const sky = new Sky(orbits.satellites, ground.area, ground.area.radiusKm, minElevationDeg);
  const count = Math.min(SAMPLED_CELLS, ground.places.length);
  const cells = Array.from({ length: count }, (_, at) =>
    Math.floor(((at + 0.5) * ground.places.length) / count),
  );
  let covered = 0;
  for (const timeMs of timesMs) {
    const near = sky.near(timeMs);
    for (const cell of cells) {
      const [cellKm, up] = [links.cellKm[cell], links.up[cell]];
      const isCovered = near.some(({ index, positionEcefKm: startKm }) => {
        if (!mask.admits(cellKm, up, startKm)) return false;
        if (!scenario.wholeStepMasks) return true;
        const satellite = orbits.satellites[index];
        const endKm = positionEcefKm(satellite, timeMs + stepMs) ?? startKm;
        const sweep = new ArcSweep(satellite, timeMs, stepMs, startKm, endKm);
        return (
          sinElevation(cellKm, up, endKm) >= mask.sinFloor &&
          (gsoExclusionDeg === 0 || sweep.staysBeyond(cellKm, up, gsoExclusionDeg))
        );
      });
      if (isCovered) covered++;
    }
  }
  return covered / (count * timesMs.length);
}

/** `timeOf` gives the instant that a share from 0 to 1 stands for. */
export function coverageOf(
  scenario: ConstellationV1Scenario,
  model: Model,
  timeOf: (draw: number) => number,
): { share: number; instants: number } {
  const { satellites } = model.orbits;
  const instants = Math.max(LEAST_INSTANTS, Math.min(MOST_INSTANTS, Math.round(EFFORT / satellites.length)));
  // One in each equal part, shifted by the golden ratio so as to beat with no orbit's period.
  const timesMs = Array.from({ length: instants }, (_, at) =>
    timeOf((at + (((at * (Math.sqrt(5) - 1)) / 2) % 1)) / instants),
  );
  const known = shares.get(satellites) ?? new RecentCache<number>();
  shares.set(satellites, known);
  const { minElevationDeg, gsoExclusionDeg, wholeStepMasks, stepMs } = scenario;
  const { area, places } = model.ground;
  const key = [
    minElevationDeg,
    gsoExclusionDeg,
    wholeStepMasks && stepMs,
    area,
    places.length,
    timesMs[0],
    timesMs.at(-1),
  ];
  return { share: known.get(JSON.stringify(key), () => measure(scenario, model, timesMs)), instants };
}
