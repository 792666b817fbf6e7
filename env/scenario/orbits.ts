import type { Random } from "../core/random.js";
import { type Satellite, WALKER_EPOCH_MS, walkerSatellites } from "../physics/constellation.js";
import { Sky } from "../physics/sky.js";
import { RecentCache } from "./cache.js";
import { readCatalogue } from "./elements/catalogue.js";
import { type InOrbit, inOrbit } from "./elements/in-orbit.js";
import type { ConstellationSettings } from "./fields.js";
import type { Disc } from "./layouts.js";
import { fileVersion } from "./text.js";
import { MS_PER_DAY, parseTimeMs } from "./time.js";

export interface Orbits {
  satellites: readonly Satellite[];
  /** The earliest start of an episode, as a Unix time. */
  startMs: number;
  /** Each seed draws its start within this long after `startMs`: a day for a Walker shell with no `time`, else 0. */
  startSpreadMs: number;
  notices: string[];
}

/** How many of the starts that seeds draw from are searched for a satellite. */
const SAMPLED_STARTS = 7;

const shells = new RecentCache<Satellite[]>();
const skies = new RecentCache<InOrbit>();

/** The satellites of a file that are in orbit at `time`, or at the file's own epoch. The result is shared. */
export function loadElements(path: string, time: string | null): Readonly<InOrbit> {
  const timeMs = time === null ? undefined : parseTimeMs(time);
  return skies.get(`${fileVersion(path)} ${timeMs}`, () => inOrbit(readCatalogue(path), path, timeMs));
}

/** The satellites that a scenario's `constellation` and `time` stand for. */
export function loadOrbits(settings: ConstellationSettings, time: string | null): Orbits {
  if (settings.file) {
    const { satellites, timeMs, notices } = loadElements(settings.file, time);
    return { satellites, startMs: timeMs, startSpreadMs: 0, notices: [...notices] };
  }
  return {
    satellites: shells.get(JSON.stringify(settings), () => walkerSatellites(settings)),
    startMs: time ? parseTimeMs(time) : WALKER_EPOCH_MS,
    startSpreadMs: time ? 0 : MS_PER_DAY,
    notices: [],
  };
}

export function drawStartMs(orbits: Orbits, random: Random): number {
  return orbits.startMs + Math.floor(random.next() * orbits.startSpreadMs);
}

/** Warns of an area that no satellite covers, which would otherwise show only as a table of zeros. */
export function emptySkyNotices(orbits: Orbits, area: Disc, minElevationDeg: number): string[] {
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
