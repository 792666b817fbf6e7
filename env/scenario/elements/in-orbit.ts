// Which records of a catalogue can be trusted at the simulated time.
import { InputError } from "../../../runtime/errors.js";
import { positionEcefKm, type Satellite } from "../../physics/constellation.js";
import { norm, toGeodetic, WGS84_EQUATOR_RADIUS_KM } from "../../physics/geometry.js";
import type { Catalogue, CatalogueEntry, Skipped } from "../file-data.js";
import { counted } from "../text.js";
import { formatTime, MS_PER_DAY } from "../time.js";

type Fault = Pick<Skipped, "cause" | "reason">;

export interface InOrbit {
  timeMs: number;
  satellites: Satellite[];
  skipped: Skipped[];
  notices: string[];
}

const STALE_DAYS = 14;
/** Nothing completes an orbit below this. */
const REENTRY_ALTITUDE_KM = 100;
/**
 * How far above its own apogee a satellite may be put, as a share of that radius. Near the Earth that is about
 * 350 km, and more comes only from a negative drag term; in deep space the Moon and Sun reshape orbits.
 */
const MAX_RISE = { n: 0.05, d: 0.2 };
/** SGP4's drag polynomial can leave the plausible heights and come back, so the way there is sampled too. */
const PATH_SAMPLES = 4;

function faultAt(entry: CatalogueEntry, timeMs: number): Fault | undefined {
  const { satellite, epochMs, decayMs } = entry;
  if (decayMs !== undefined && decayMs + MS_PER_DAY <= timeMs) {
    return { cause: "decayed", reason: `decayed on ${formatTime(decayMs).slice(0, 10)}` };
  }
  const apogeeRadiusKm = (1 + satellite.record.alta) * WGS84_EQUATOR_RADIUS_KM;
  const samples = Math.abs(timeMs - epochMs) > STALE_DAYS * MS_PER_DAY ? PATH_SAMPLES : 1;
  for (let sample = 1; sample <= samples; sample++) {
    const position = positionEcefKm(satellite, epochMs + ((timeMs - epochMs) * sample) / samples);
    const isLow = (): boolean => !position || toGeodetic(position).altitudeKm < REENTRY_ALTITUDE_KM;
    const radiusKm = position ? norm(position) : 0;
    if (radiusKm < WGS84_EQUATOR_RADIUS_KM + REENTRY_ALTITUDE_KM && isLow()) {
      return { cause: "decayed", reason: "decayed: SGP4 has no orbit for it at this time" };
    }
    if (radiusKm > apogeeRadiusKm * (1 + MAX_RISE[satellite.record.method])) {
      return { cause: "diverged", reason: "diverged: SGP4 puts it far above its orbit at this time" };
    }
  }
  return undefined;
}

/** For each catalogue number, the entry with the least `cost`; the first of equals. */
function bestById(
  entries: CatalogueEntry[],
  cost: (entry: CatalogueEntry) => number,
): Map<number, CatalogueEntry> {
  const best = new Map<number, CatalogueEntry>();
  for (const entry of entries) {
    const rival = best.get(entry.satellite.id);
    if (!rival || cost(entry) < cost(rival)) best.set(entry.satellite.id, entry);
  }
  return best;
}

/** The median of the satellites' newest epochs, to the second, so that a few strays do not move it. */
function ownEpochMs({ entries }: Catalogue): number {
  const newest = bestById(entries, ({ epochMs }) => -epochMs);
  const epochsMs = Float64Array.from(newest.values(), ({ epochMs }) => epochMs).sort();
  return Math.round(epochsMs[epochsMs.length >> 1] / 1000) * 1000;
}

export function describeSkipped({ where, name, reason }: Skipped): string {
  return `${where}${name ? ` (${name})` : ""}: ${reason}`;
}

function skipSummary(skipped: Skipped[]): string {
  const causes = [...new Set(skipped.map(({ cause }) => cause))];
  const parts = causes.map((cause) => {
    const group = skipped.filter((record) => record.cause === cause);
    const lead = group.length > 1 ? "the first at" : "at";
    return `${group.length.toLocaleString("en-US")} ${cause}, ${lead} ${describeSkipped(group[0])}`;
  });
  return parts.join("; ");
}

/** With no time, the catalogue's own epoch is used. Throws if no satellite is left. */
export function inOrbit(catalogue: Catalogue, path: string, givenMs?: number): InOrbit {
  const timeMs = givenMs ?? ownEpochMs(catalogue);
  const ageDays = ({ epochMs }: CatalogueEntry): number => Math.abs(timeMs - epochMs) / MS_PER_DAY;
  const nearest = bestById(catalogue.entries, ageDays);
  const kept: CatalogueEntry[] = [];
  const skipped = [...catalogue.skipped];
  for (const entry of catalogue.entries) {
    const { id, name } = entry.satellite;
    const chosen = nearest.get(id) ?? entry;
    const fault: Fault | undefined =
      chosen === entry
        ? faultAt(entry, timeMs)
        : {
            cause: "duplicate",
            reason: `duplicate of catalogue number ${id}, for which ${chosen.where} is used`,
          };
    if (fault) skipped.push({ cause: fault.cause, reason: fault.reason, where: entry.where, id, name });
    else kept.push(entry);
  }
  const time = formatTime(timeMs);
  const advice = (): string =>
    `Use elements from nearer that time, or a time near their epoch, ${formatTime(ownEpochMs(catalogue))}.`;
  if (kept.length === 0) {
    throw new InputError(
      `${path} has no satellite in orbit at ${time}: ${skipSummary(skipped)}. ${advice()}`,
    );
  }
  const notices = [...catalogue.notices];
  if (skipped.length > 0) {
    const total = counted(kept.length + skipped.length, "record");
    notices.push(
      `${path}: skipped ${skipped.length.toLocaleString("en-US")} of ${total}: ${skipSummary(skipped)}.`,
    );
  }
  const staleDays = kept.map(ageDays).filter((days) => days > STALE_DAYS);
  if (staleDays.length > 0) {
    const most = counted(Math.round(staleDays.reduce((a, b) => Math.max(a, b))), "day");
    notices.push(
      `${path}: the elements of ${staleDays.length.toLocaleString("en-US")} of ${counted(kept.length, "satellite")} ` +
        `are stale, with epochs over ${STALE_DAYS} days (up to ${most}) from ${time}, so those positions are unreliable.` +
        (2 * staleDays.length > kept.length ? ` ${advice()}` : ""),
    );
  }
  return { timeMs, satellites: kept.map(({ satellite }) => satellite), skipped, notices };
}
