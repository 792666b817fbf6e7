import { sha256Hex } from "../../env/core/sha256.js";
import type { Satellite } from "../../env/physics/constellation.js";
import { json2satrec } from "../../env/physics/sgp4.js";
import type { SkipCause } from "../../env/scenario/file-data.js";
import { printable } from "../../env/scenario/text.js";

/** SGP4's mean elements, whichever format held them. */
export interface ElementSet {
  id: number;
  name: string;
  epochMs: number;
  meanMotionRevPerDay: number;
  eccentricity: number;
  inclinationDeg: number;
  ascendingNodeDeg: number;
  perigeeArgumentDeg: number;
  meanAnomalyDeg: number;
  bstarPerEarthRadius: number;
  /** The start of the day on which it re-entered, if the catalogue says. */
  decayMs?: number;
}

/** One record of a file, not yet judged. */
export interface RawRecord {
  /** "line 12" or "record 3". */
  where: string;
  /** Throws a `RecordFault` if the record is corrupt. */
  read(): ElementSet;
}

/** Why one record is skipped. It is no `Error`, because a file may have thousands and needs no stacks. */
export class RecordFault {
  constructor(
    readonly reason: string,
    readonly cause: SkipCause = "corrupt",
  ) {}
}

const RANGES: [field: keyof ElementSet, label: string, min: number, max: number][] = [
  ["meanMotionRevPerDay", "mean motion", 0.01, 20],
  ["eccentricity", "eccentricity", 0, 0.9999],
  ["inclinationDeg", "inclination", 0, 180],
  ["ascendingNodeDeg", "right ascension of the node", -360, 360],
  ["perigeeArgumentDeg", "argument of perigee", -360, 360],
  ["meanAnomalyDeg", "mean anomaly", -360, 360],
  ["bstarPerEarthRadius", "drag term", -100, 100],
];

export function toSatellite(set: ElementSet): Satellite {
  for (const [field, label, min, max] of RANGES) {
    const value = Number(set[field]);
    if (!(value >= min && value <= max)) {
      throw new RecordFault(`the ${label}, ${value}, is outside ${min} to ${max}`);
    }
  }
  const wholeMs = Math.floor(set.epochMs);
  const belowMsDigits = String(Math.floor((set.epochMs - wholeMs) * 1000)).padStart(3, "0");
  const name = printable(set.name) || String(set.id);
  const record = json2satrec({
    OBJECT_NAME: name,
    OBJECT_ID: "",
    NORAD_CAT_ID: set.id,
    ELEMENT_SET_NO: 0,
    EPOCH: new Date(wholeMs).toISOString().replace("Z", belowMsDigits),
    MEAN_MOTION: set.meanMotionRevPerDay,
    ECCENTRICITY: set.eccentricity,
    INCLINATION: set.inclinationDeg,
    RA_OF_ASC_NODE: set.ascendingNodeDeg,
    ARG_OF_PERICENTER: set.perigeeArgumentDeg,
    MEAN_ANOMALY: set.meanAnomalyDeg,
    BSTAR: set.bstarPerEarthRadius,
    // SGP4 uses neither derivative.
    MEAN_MOTION_DOT: 0,
    MEAN_MOTION_DDOT: 0,
  });
  return { id: set.id, name, record };
}

/** Above any catalogue number, and the same for each record of one satellite. */
export function standInId(name: string): number {
  return 1e12 + Number.parseInt(sha256Hex(name, 10), 16);
}
