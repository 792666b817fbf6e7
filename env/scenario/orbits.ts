import type { Random } from "../core/random.js";
import { host } from "../host.js";
import {
  type Satellite,
  WALKER_EPOCH_MS,
  type WalkerShell,
  walkerSatellites,
  walkerShells,
} from "../physics/constellation.js";
import { EARTH_RADIUS_KM } from "../physics/geometry.js";
import { RecentCache } from "./cache.js";
import { type InOrbit, inOrbit } from "./elements/in-orbit.js";
import { type ElementFilters, servingPart } from "./elements/serving.js";
import type { ConstellationSettings } from "./fields.js";
import { MS_PER_DAY, MS_PER_HOUR, parseTimeMs } from "./time.js";

export interface Orbits {
  satellites: readonly Satellite[];
  /** The earliest start of an episode, as a Unix time. */
  startMs: number;
  /** Each seed draws its start within this long after `startMs`. */
  startSpreadMs: number;
  /** Whether `windowHours` set that spread. Every start in it then counts, covered or not. */
  isWindow: boolean;
  notices: string[];
}

type OrbitSettings =
  ConstellationSettings | (Omit<ConstellationSettings, keyof WalkerShell> & { shells: WalkerShell[] });

const EARTH_GM_KM3_PER_S2 = 398_600.4418;

const shells = new RecentCache<Satellite[]>();
const skies = new RecentCache<InOrbit>();

/**
 * The satellites of a file that are in orbit at `time`, or at the file's own epoch: all of them, or with
 * `filters` those that may serve. The result is shared.
 */
export function loadElements(path: string, time: string | null, filters?: ElementFilters): Readonly<InOrbit> {
  const timeMs = time === null ? undefined : parseTimeMs(time);
  return skies.get(`${host().version(path)} ${timeMs} ${JSON.stringify(filters)}`, () => {
    const catalogue = host().readCatalogue(path);
    return inOrbit(filters ? servingPart(catalogue, path, filters) : catalogue, path, timeMs);
  });
}

function loadSatellites(settings: OrbitSettings, time: string | null): Omit<Orbits, "isWindow"> {
  const { maxAltitudeKm, minAltitudeKm, includeNames, excludeNames } = settings;
  const filters = { maxAltitudeKm, minAltitudeKm, includeNames, excludeNames };
  if (settings.file) {
    const { satellites, timeMs, notices } = loadElements(settings.file, time, filters);
    return { satellites, startMs: timeMs, startSpreadMs: 0, notices: [...notices] };
  }
  return {
    satellites: shells.get(JSON.stringify(settings), () =>
      "shells" in settings ? walkerShells(settings.shells) : walkerSatellites(settings),
    ),
    startMs: time ? parseTimeMs(time) : WALKER_EPOCH_MS,
    startSpreadMs: time ? 0 : MS_PER_DAY,
    notices: Object.entries(filters).flatMap(([key, value]) =>
      value == null ? [] : `constellation.${key} has no effect without a file of elements (--elements).`,
    ),
  };
}

/** What a scenario's `constellation`, `time` and `windowHours` stand for. */
export function loadOrbits(
  settings: OrbitSettings,
  time: string | null,
  windowHours: number | null = null,
): Orbits {
  const orbits = { ...loadSatellites(settings, time), isWindow: Boolean(windowHours) };
  if (windowHours !== null) orbits.startSpreadMs = windowHours * MS_PER_HOUR;
  return orbits;
}

/** The median over the satellites, from their mean motions. */
export function typicalAltitudeKm({ satellites }: Orbits): number {
  const radPerS = Float64Array.from(satellites, ({ record }) => record.no / 60).sort()[
    satellites.length >> 1
  ];
  return Math.cbrt(EARTH_GM_KM3_PER_S2 / radPerS ** 2) - EARTH_RADIUS_KM;
}

export function drawStartMs(orbits: Orbits, random: Random): number {
  return orbits.startMs + Math.floor(random.next() * orbits.startSpreadMs);
}
