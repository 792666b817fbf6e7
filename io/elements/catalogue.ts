// A file of orbital elements, recognised by its content.

import { describeSkipped } from "../../env/scenario/elements/in-orbit.js";
import type { Catalogue } from "../../env/scenario/file-data.js";
import { LIMITS } from "../../env/scenario/limits.js";
import { counted, excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { checkNesting } from "../../runtime/nesting.js";
import { tooMany } from "../table.js";
import { type RawRecord, RecordFault, toSatellite } from "./element-set.js";
import { csvRecords, kvnRecords, xmlRecords } from "./omm-formats.js";
import { separateSharedNumbers } from "./shared-numbers.js";
import { looksLikeTle, tleRecords } from "./tle.js";
import { embeddedRecords, jsonRecords } from "./wrappers.js";

const FORMAT_ADVICE = "Give TLE, 3LE, or OMM as JSON, CSV, XML or KVN.";
const LOOKALIKES: [RegExp, string][] = [
  [/^\s*$/, "it is empty"],
  [
    /GP data has not updated/i,
    "it is CelesTrak's refusal of a repeated download, so use your earlier copy or wait two hours",
  ],
  [
    /No GP data found|Invalid query|NO RESULTS RETURNED/i,
    "it is a catalogue's reply to a query that found nothing",
  ],
  [/must be logged in/i, "it is Space-Track's request to log in"],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer, so run git lfs pull"],
  [/<!doctype html|<html/i, "it is a web page, so download the raw file"],
  [/CCSDS_O[EP]M_VERS/, "it holds state vectors (a CCSDS OEM or OPM), not mean elements"],
  [/"FeatureCollection"|\blat(itude)?\b.*\b(lon|lng)/i, "it seems to be a list of places"],
  [/^\s*\[\s*\]\s*$/, "it is an empty JSON list"],
];

export function hasElements(text: string, path: string): boolean {
  return recognise(text, path) !== undefined;
}

function recognise(text: string, path: string): [format: string, records: Iterable<RawRecord>] | undefined {
  if (/^\s*(?:\{|\[\s*(?:[[{"]|null))/.test(text)) {
    checkNesting(text, path);
    if (/"MEAN.?MOTION"/i.test(text)) return ["OMM JSON", jsonRecords(text)];
    return /"TLE_?(LINE)?1"|1 [ \dA-Z]{4}\d+[A-Z ] /i.test(text)
      ? ["TLE in JSON", jsonRecords(text)]
      : undefined;
  }
  if (/^\s*</.test(text) && /<(\w+:)?meanElements/.test(text)) return ["OMM XML", xmlRecords(text, path)];
  if (/^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=/im.test(text)) return ["OMM KVN", kvnRecords(text)];
  const rows = /MEAN.?MOTION|(TLE|LINE|\bL).?1/i.test(text.slice(0, 100_000))
    ? csvRecords(text, path)
    : undefined;
  if (rows) return [/MEAN.?MOTION/i.test(text) ? "OMM CSV" : "TLE in CSV", rows];
  const embedded = embeddedRecords(text);
  if (embedded) return ["TLE", embedded];
  return looksLikeTle(text) ? ["TLE", tleRecords(text)] : undefined;
}

/** Every readable record, whatever its epoch. Throws if there is none. */
export function parseCatalogue(text: string, path: string): Catalogue {
  const recognised = recognise(text, path);
  if (!recognised) {
    const seems = LOOKALIKES.find(([pattern]) => pattern.test(text.slice(0, 2000)))?.[1];
    const start = text.trim() ? ` It begins ${excerpt(text, 160)}.` : "";
    throw new InputError(
      `${path} has no orbital elements${seems ? `: ${seems}` : ""}.${start} ${FORMAT_ADVICE}`,
    );
  }
  const [format, source] = recognised;
  const records: RawRecord[] = [];
  for (const record of source) {
    if (records.push(record) > LIMITS.satellites) throw tooMany(path, LIMITS.satellites, "record");
  }
  const catalogue: Catalogue = { format, entries: [], skipped: [], notices: [] };
  for (const { where, read } of records) {
    try {
      const set = read();
      catalogue.entries.push({
        satellite: toSatellite(set),
        epochMs: set.epochMs,
        decayMs: set.decayMs,
        where,
      });
    } catch (fault) {
      if (!(fault instanceof RecordFault)) throw fault;
      catalogue.skipped.push({ cause: fault.cause, reason: fault.reason, where });
    }
  }
  catalogue.notices = separateSharedNumbers(catalogue.entries, path);
  if (catalogue.entries.length > 0) return catalogue;
  const [first] = catalogue.skipped;
  const detail = first
    ? `${counted(records.length, "record")}, none usable; ${describeSkipped(first)}`
    : "no record";
  throw new InputError(
    `${path} seems to be ${format}, but has ${detail}. Download it again, and keep it unedited.`,
  );
}
