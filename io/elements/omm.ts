// The meaning of an Orbit Mean-elements Message (CCSDS 502.0-B-3), whichever way it was written.

import { alpha5ToNumber } from "../../env/physics/sgp4.js";
import { excerpt } from "../../env/scenario/text.js";
import { timeMsOf } from "../../env/scenario/time.js";
import { normaliseKey } from "../table.js";
import { type ElementSet, RecordFault, standInId } from "./element-set.js";

/** By upper-case keyword. A number's unit may follow it in brackets, as in KVN. */
export type OmmFields = Record<string, unknown>;

/** What these must say, where present, for SGP4 to apply. */
const SGP4_METADATA = Object.entries({
  MEAN_ELEMENT_THEORY: /^(?:(?:NORAD|TLE|SGP-?4?|SDP-?4)[ /_,-]*)+$/i,
  EPHEMERIS_TYPE: /^(0?[0-2](\.0)?|SGP4?|SDP4)$/i,
  CENTER_NAME: /^(EARTH|399)$/i,
  REF_FRAME: /^TEME/i,
  TIME_SYSTEM: /^UTC$/i,
});
const QUANTITY = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?)\s*(?:\[(.*)\])?$/i;

const UNITS: Record<string, RegExp> = {
  deg: /^(?:deg|degrees?|°)$/i,
  "rev/day": /^(?:revs?|revolutions|1) ?(?:\/|per) ?d(?:ay)?$/i,
  "1/ER": /^(?:1 ?\/ ?[[(]?(?:ER|Re|earth ?radi(?:i|us))[\])]?|ER(?:\*\*|\^)-1)$/i,
};
const KEYWORDS = new Map(
  [
    ...SGP4_METADATA.map(([keyword]) => keyword),
    ..."OBJECT_NAME OBJECT_ID NORAD_CAT_ID EPOCH MEAN_MOTION ECCENTRICITY INCLINATION".split(" "),
    ..."RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY BSTAR DECAY_DATE".split(" "),
  ].map((keyword) => [normaliseKey(keyword), keyword]),
);

/** The keyword that "meanMotion" or "Mean motion (rev/day)" stands for. Other names stay as they are. */
export function keywordOf(name: string): string {
  return KEYWORDS.get(normaliseKey(name.replace(/[[(](?:deg|°|rev\/day|1\/ER|UTC)[\])]/i, ""))) ?? name;
}

export function ommFields(record: object): OmmFields {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [keywordOf(key), value]));
}

function textOf(fields: OmmFields, keyword: string): string {
  const value = fields[keyword] ?? "";
  return typeof value === "object"
    ? JSON.stringify(value)
    : String(value)
        .trim()
        .replace(/^"(.*)"$/, "$1");
}

function required(fields: OmmFields, keyword: string): string {
  const text = textOf(fields, keyword);
  if (text === "") throw new RecordFault(`${keyword} is missing`);
  return text;
}

function quantity(fields: OmmFields, keyword: string, unit: string): number {
  const text = required(fields, keyword);
  const match = QUANTITY.exec(text) ?? QUANTITY.exec(text.normalize("NFKC").replaceAll("−", "-"));
  if (!match) throw new RecordFault(`${keyword} is ${excerpt(text)}, not a number`);
  if (unit && match[2] && !UNITS[unit].test(match[2].trim())) {
    throw new RecordFault(`${keyword} is in ${excerpt(match[2])}, not ${unit}`, "unsupported");
  }
  return Number(match[1].replace(",", ".").replace(/d/i, "e"));
}

/**
 * Data frames write a Unix time, in seconds down to nanoseconds. Its size gives the unit, for 1979 to 2033 in
 * seconds and to 2199 in the others. Julian dates, and dates without their dashes, fall outside those ranges.
 */
function epochMsOf(text: string): number | undefined {
  if (!/^\d+(?:\.\d*)?(?:e\+?\d+)?$/i.test(text)) return timeMsOf(text);
  const count = Number(text);
  return [count < 2e9 ? 1000 * count : 0, count, count / 1e3, count / 1e6].find(
    (ms) => ms >= 3e11 && ms < 7.2e12,
  );
}

export function readOmm(fields: OmmFields): ElementSet {
  for (const [keyword, allowed] of SGP4_METADATA) {
    const text = textOf(fields, keyword);
    if (text === "" || allowed.test(text)) continue;
    throw new RecordFault(`${keyword} is ${excerpt(text)}, which SGP4 does not take`, "unsupported");
  }
  const epoch = required(fields, "EPOCH");
  const epochMs = epochMsOf(epoch);
  if (epochMs === undefined)
    throw new RecordFault(`EPOCH is ${excerpt(epoch)}, not an ISO 8601 time or a Unix time`);
  // The standard lets a satellite go without a number, as before its launch.
  const name = textOf(fields, "OBJECT_NAME");
  const id = name ? textOf(fields, "NORAD_CAT_ID") : required(fields, "NORAD_CAT_ID");
  if (id && !/^(\d{1,9}(\.0)?|[A-HJ-NP-Z]\d{4})$/.test(id)) {
    throw new RecordFault(`NORAD_CAT_ID is ${excerpt(id)}, not a catalogue number`);
  }
  return {
    id: id ? alpha5ToNumber(id) : standInId(`${name} ${textOf(fields, "OBJECT_ID")}`),
    name,
    epochMs,
    meanMotionRevPerDay: quantity(fields, "MEAN_MOTION", "rev/day"),
    eccentricity: quantity(fields, "ECCENTRICITY", ""),
    inclinationDeg: quantity(fields, "INCLINATION", "deg"),
    ascendingNodeDeg: quantity(fields, "RA_OF_ASC_NODE", "deg"),
    perigeeArgumentDeg: quantity(fields, "ARG_OF_PERICENTER", "deg"),
    meanAnomalyDeg: quantity(fields, "MEAN_ANOMALY", "deg"),
    bstarPerEarthRadius: quantity(fields, "BSTAR", "1/ER"),
    decayMs: epochMsOf(textOf(fields, "DECAY_DATE") || textOf(fields, "USER_DEFINED_DECAY_DATE")),
  };
}
