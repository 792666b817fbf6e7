// The meaning of an Orbit Mean-elements Message (CCSDS 502.0-B-3), whichever way it was written.
import { alpha5ToNumber } from "satellite.js";
import { excerpt } from "../text.js";
import { timeMsOf } from "../time.js";
import { type ElementSet, RecordFault } from "./element-set.js";

/** By upper-case keyword. A number's unit may follow it in brackets, as in KVN. */
export type OmmFields = Record<string, unknown>;

/** What these must say, where present, for SGP4 to apply. */
const SGP4_METADATA = Object.entries({
  MEAN_ELEMENT_THEORY: /^(SGP4?|SDP4|SGP4? ?\/ ?S[GD]P4)$/i,
  EPHEMERIS_TYPE: /^([0-3](\.0)?|SGP4?|SDP4)$/i,
  CENTER_NAME: /^EARTH$/i,
  REF_FRAME: /^TEME/i,
  TIME_SYSTEM: /^UTC$/i,
});
const QUANTITY = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*(?:\[(.*)\])?$/i;

function textOf(fields: OmmFields, keyword: string): string {
  const value = fields[keyword] ?? "";
  return typeof value === "object" ? JSON.stringify(value) : String(value).trim();
}

function required(fields: OmmFields, keyword: string): string {
  const text = textOf(fields, keyword);
  if (text === "") throw new RecordFault(`${keyword} is missing`);
  return text;
}

function quantity(fields: OmmFields, keyword: string, unit: string): number {
  const text = required(fields, keyword);
  const match = QUANTITY.exec(text);
  if (!match) throw new RecordFault(`${keyword} is ${excerpt(text)}, not a number`);
  if (unit && match[2] && match[2].trim().toLowerCase() !== unit.toLowerCase()) {
    throw new RecordFault(`${keyword} is in ${excerpt(match[2])}, not ${unit}`, "unsupported");
  }
  return Number(match[1].replace(",", "."));
}

export function readOmm(fields: OmmFields): ElementSet {
  for (const [keyword, allowed] of SGP4_METADATA) {
    const text = textOf(fields, keyword);
    if (text === "" || allowed.test(text)) continue;
    throw new RecordFault(`${keyword} is ${excerpt(text)}, which SGP4 does not take`, "unsupported");
  }
  const epoch = required(fields, "EPOCH");
  const epochMs = timeMsOf(epoch);
  if (epochMs === undefined) throw new RecordFault(`EPOCH is ${excerpt(epoch)}, not an ISO 8601 time`);
  const id = required(fields, "NORAD_CAT_ID");
  if (!/^(\d{1,9}(\.0)?|[A-HJ-NP-Z]\d{4})$/.test(id)) {
    throw new RecordFault(`NORAD_CAT_ID is ${excerpt(id)}, not a catalogue number`);
  }
  return {
    id: alpha5ToNumber(id),
    name: textOf(fields, "OBJECT_NAME"),
    epochMs,
    meanMotionRevPerDay: quantity(fields, "MEAN_MOTION", "rev/day"),
    eccentricity: quantity(fields, "ECCENTRICITY", ""),
    inclinationDeg: quantity(fields, "INCLINATION", "deg"),
    ascendingNodeDeg: quantity(fields, "RA_OF_ASC_NODE", "deg"),
    perigeeArgumentDeg: quantity(fields, "ARG_OF_PERICENTER", "deg"),
    meanAnomalyDeg: quantity(fields, "MEAN_ANOMALY", "deg"),
    bstarPerEarthRadius: quantity(fields, "BSTAR", "1/ER"),
    decayMs: timeMsOf(textOf(fields, "DECAY_DATE") || textOf(fields, "USER_DEFINED_DECAY_DATE")),
  };
}
