import type { Random } from "../core/random.js";
import { type Satellite, WALKER_EPOCH_MS, walkerSatellites } from "../physics/constellation.js";
import { RecentCache } from "./cache.js";
import { readCatalogue } from "./elements/catalogue.js";
import { type InOrbit, inOrbit } from "./elements/in-orbit.js";
import type { ConstellationSettings } from "./fields.js";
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
