import { InputError } from "../core/errors.js";
import type { Random } from "../core/random.js";
import { type Satellite, WALKER_EPOCH_MS, walkerSatellites } from "../physics/constellation.js";
import type { ConstellationSettings } from "./fields.js";

export interface Orbits {
  satellites: readonly Satellite[];
  /** The earliest start of an episode, as a Unix time. */
  startMs: number;
  /** Each seed draws its start within this long after `startMs`: a day for a Walker shell with no `time`, else 0. */
  startSpreadMs: number;
  notices: string[];
}

/** The satellites that a scenario's `constellation` and `time` stand for. */
export function loadOrbits(settings: ConstellationSettings, time: string | null): Orbits {
  if (settings.file) throw new InputError("Files of orbital elements are not read yet.");
  return {
    satellites: walkerSatellites(settings),
    startMs: time ? Date.parse(time) : WALKER_EPOCH_MS,
    startSpreadMs: time ? 0 : 86_400_000,
    notices: [],
  };
}

export function drawStartMs(orbits: Orbits, random: Random): number {
  return orbits.startMs + Math.floor(random.next() * orbits.startSpreadMs);
}
