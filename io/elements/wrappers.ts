// Elements inside something else: JSON of any shape, a table's columns, or the values of keys and tags.

import { isSettings, type Settings } from "../../env/scenario/settings.js";
import { frameRecords, parseLenientJson } from "../frames.js";
import { normaliseKey } from "../table.js";
import { lineFinder, pieces } from "../text.js";
import { type ElementSet, type RawRecord, RecordFault } from "./element-set.js";
import { keywordOf, type OmmFields, ommFields, readOmm } from "./omm.js";
import { looksLikeTle, recordsOfLines, type TleLine, tleRecords } from "./tle.js";

const NAME_KEYS = [
  /^(?:object|sat|satellite)?name$/,
  /^(?:tle|tleline|line|l)0$/,
  /^(?:nickname|title|satellite|sat|label)$/,
];
const INDEX_KEY = "index";
const LINE_KEY = /^(?:(?:tle|tleline|line|l)[12]|tle)$/;
const EMBEDDED_LINE = String.raw`(?<![\w.])(?:1 [ \dA-Z]{4}\d{1,5}[A-Z ] .{8} [ \d]{5}\.|2 [ \dA-Z]{4}\d{1,5} (?=[ \d]{0,7}\.)[ \d.]{8} )[ \d.+-]*`;
const EMBEDDED_NAME = String.raw`(?:\b(?:(?:object|sat|satellite)_?)?name|\b(?:tle|line)_?0)["']?[ \t]*[=:>][ \t]*["']?([^"'<\n]*)`;

function nameIn(fields: object): string | undefined {
  const texts = Object.entries(fields).filter(([, value]) => typeof value === "string" && value.trim());
  const found = NAME_KEYS.map((pattern) => texts.find(([key]) => pattern.test(normaliseKey(key)))).find(
    Boolean,
  );
  return found?.[1].trim().replace(/^0 +/, "");
}

/** The TLE lines among an object's values, in their own order whatever that of the keys. */
function tleTextIn(fields: object): string {
  const texts = Object.values(fields).filter((value) => typeof value === "string" && looksLikeTle(value));
  return (
    texts.length === 2 && !texts[0].includes("\n") ? texts.map((text) => text.trim()).sort() : texts
  ).join("\n");
}

function identityOf(label: string): OmmFields {
  return /^\d+$/.test(label) ? { NORAD_CAT_ID: label } : { OBJECT_NAME: label };
}

/** One object's records: an OMM, or TLEs as its values. `outerName` is from what holds it. */
export function recordsOfFields(fields: object, where: string, outerName = ""): RawRecord[] {
  const omm: OmmFields = "MEAN_MOTION" in fields ? (fields as OmmFields) : ommFields(fields);
  const isOmm = "MEAN_MOTION" in omm && (omm.MEAN_MOTION ?? "") !== "" && "RA_OF_ASC_NODE" in omm;
  const text = isOmm ? "" : tleTextIn(fields);
  if (!text) {
    const hasLineKey = Object.entries(fields).some(
      ([key, value]) => LINE_KEY.test(normaliseKey(key)) && !(value instanceof Object),
    );
    const read = (): ElementSet => {
      if (hasLineKey && !isOmm) throw new RecordFault("it has no TLE lines");
      // A data frame's index may be all that names its satellites.
      const label = `${omm[INDEX_KEY] ?? outerName}`;
      const isNamed =
        omm.OBJECT_NAME || (omm.NORAD_CAT_ID != null && (!omm[INDEX_KEY] || /^\d+$/.test(label)));
      return readOmm(isNamed ? omm : { ...omm, ...identityOf(label) });
    };
    return hasLineKey || "MEAN_MOTION" in omm ? [{ where, read }] : [];
  }
  const records = [...tleRecords(text.replaceAll("\r", ""))];
  const label = identityOf(`${omm[INDEX_KEY] ?? ""}`).OBJECT_NAME as string | undefined;
  const name = records.length === 1 ? (nameIn(fields) ?? label) : "";
  return records.map(({ read }) => ({
    where,
    read: (): ElementSet => {
      const set = read();
      return { ...set, name: name || set.name || (records.length === 1 ? outerName : "") };
    },
  }));
}

/** Whether these are the headings of a table of OMMs or of TLEs. */
export function namesElements(keys: string[]): boolean {
  const keywords = keys.map(keywordOf);
  return (
    ["EPOCH", "MEAN_MOTION"].every((keyword) => keywords.includes(keyword)) ||
    keys.filter((key) => /^(?:tle|tleline|line|l)[12]$/.test(normaliseKey(key))).length === 2
  );
}

/** In a list of records, what holds none is an empty record. */
function recordsIn(value: unknown, outerName: string): RawRecord[] {
  if (typeof value !== "object" || value === null) return [];
  const frame = frameRecords(value, namesElements, (label) => ({ [INDEX_KEY]: label }));
  if (frame) return recordsIn(frame, outerName);
  if (Array.isArray(value)) {
    const texts = value.filter((each) => typeof each === "string");
    if (texts.some(looksLikeTle)) return recordsOfFields({ lines: texts.join("\n") }, "", outerName);
    const lists = value.map((each) => recordsIn(each, outerName));
    if (lists.every((list) => list.length === 0)) return [];
    const read = (): never => {
      throw new RecordFault("it holds no elements");
    };
    return lists.flatMap((list) => (list.length > 0 ? list : [{ where: "", read }]));
  }
  const { info } = value as Settings;
  const name = nameIn(value) ?? (isSettings(info) ? nameIn(info) : undefined);
  const own = recordsOfFields(value, "", name ?? outerName);
  if (own.length > 0) return own;
  const children = Object.entries(value).filter(([, child]) => child instanceof Object);
  // An OMM may keep the sections that it has in XML.
  if (
    children.some(([key]) => normaliseKey(key) === "metadata") &&
    JSON.stringify(value).match(/"mean_?elements"/gi)?.length === 1
  ) {
    return recordsOfFields(leavesOf(value), "");
  }
  const isWrapper = (key: string): boolean =>
    /^(?:tles?|data|results?|elements|lines|satellites?|items|members?)$/i.test(key);
  return children.flatMap(([key, child]) => recordsIn(child, name ?? (isWrapper(key) ? outerName : key)));
}

function leavesOf(tree: object): object {
  const leaves = Object.entries(tree).flatMap(([key, value]) =>
    value instanceof Object ? Object.entries(leavesOf(value)) : [[key, value]],
  );
  return Object.fromEntries(leaves);
}

function parseJsonPiece(piece: string): RawRecord[] {
  const fault = (reason: string): RawRecord[] => [
    {
      where: "",
      read: (): never => {
        throw new RecordFault(reason);
      },
    },
  ];
  try {
    const records = recordsIn(parseLenientJson(piece.slice(0, piece.lastIndexOf("}") + 1)), "");
    return records.length > 0 ? records : fault("it holds no elements");
  } catch {
    return fault("its JSON is cut short or malformed");
  }
}

export function* jsonRecords(text: string): Generator<RawRecord> {
  let document: unknown;
  let count = 0;
  try {
    document = parseLenientJson(text);
  } catch {
    // Most records are flat, so those of a broken download, or of one record a line, still stand alone.
    const isByLine = /^\{.*\}\s*\n\{/.test(text);
    for (const [piece, line] of pieces(text, isByLine ? /^\{/gm : /\{(?=\s*("|$))/g)) {
      for (const { read } of parseJsonPiece(piece)) yield { where: `line ${line}, record ${++count}`, read };
    }
    return;
  }
  for (const { read } of recordsIn(document, "")) yield { where: `record ${++count}`, read };
}

/** Nothing unless most TLE lines follow a key, tag or quote, as in Gpredict's files, YAML, XML or a script. */
export function embeddedRecords(text: string): Iterable<RawRecord> | undefined {
  const isPlain = ({ index }: RegExpExecArray): boolean =>
    /(?:^|\n)\s*"?$/.test(text.slice(Math.max(0, index - 80), index));
  const sample = [...text.slice(0, 20_000).matchAll(new RegExp(EMBEDDED_LINE, "g"))];
  if (2 * sample.filter(isPlain).length >= sample.length) return undefined;
  const lineAt = lineFinder(text);
  const tokens = Array.from(
    text.matchAll(new RegExp(`${EMBEDDED_LINE}|${EMBEDDED_NAME}`, "gi")),
    (match) => ({
      line: lineAt(match.index),
      content: (match[1] ?? match[0]).trim(),
      isName: match[1] !== undefined,
    }),
  );
  // With sorted keys, each name comes after its lines.
  const namesTrail = !tokens[0].isName && tokens[tokens.length - 1].isName;
  const lines: TleLine[] = [];
  for (const token of tokens) lines.splice(token.isName && namesTrail ? -2 : lines.length, 0, token);
  return recordsOfLines(lines);
}
