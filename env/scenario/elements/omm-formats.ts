// The four ways to write an OMM. Each is split into records first, so that damage costs only those it hits.
import { createRequire } from "node:module";
import type * as Xml from "fast-xml-parser";
import { LIMITS } from "../limits.js";
import { findDamagedTable } from "../table.js";
import { counted, lineFinder } from "../text.js";
import { type ElementSet, type RawRecord, RecordFault } from "./element-set.js";
import { type OmmFields, readOmm } from "./omm.js";
import { tleRecords } from "./tle.js";

function keywordOf(name: string): string {
  return name.trim().toUpperCase().replace(/[ -]/g, "_");
}

function ommRecord(where: string, fields: () => OmmFields): RawRecord {
  return { where, read: (): ElementSet => readOmm(fields()) };
}

/** The pieces of a text that each begin at a match of `start`, with their lines. */
function* pieces(text: string, start: RegExp): Generator<[piece: string, line: number]> {
  const lineAt = lineFinder(text);
  let from: number | undefined;
  for (const { index } of text.matchAll(start)) {
    if (from !== undefined) yield [text.slice(from, index), lineAt(from)];
    from = index;
  }
  if (from !== undefined) yield [text.slice(from), lineAt(from)];
}

function readJsonRecord(value: unknown): ElementSet {
  if (typeof value !== "object" || value === null) throw new RecordFault("it is not an object");
  if ("MEAN_MOTION" in value) return readOmm(value);
  const fields = Object.fromEntries(Object.entries(value).map(([key, field]) => [keywordOf(key), field]));
  if (typeof fields.TLE_LINE1 !== "string" || "MEAN_MOTION" in fields) return readOmm(fields);
  const [record] = tleRecords(`${fields.TLE_LINE1}\n${fields.TLE_LINE2}`);
  return { ...record.read(), name: String(fields.OBJECT_NAME ?? "") };
}

function parseJsonPiece(piece: string): unknown {
  try {
    return JSON.parse(piece.slice(0, piece.lastIndexOf("}") + 1));
  } catch {
    throw new RecordFault("its JSON is cut short or malformed");
  }
}

export function* jsonRecords(text: string): Generator<RawRecord> {
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    // Records are flat, so those of a broken download, or of one record a line, still stand alone.
    let count = 0;
    for (const [piece, line] of pieces(text, /\{(?=\s*("|$))/g)) {
      const where = `line ${line}, record ${++count}`;
      yield { where, read: (): ElementSet => readJsonRecord(parseJsonPiece(piece)) };
    }
    return;
  }
  // A service may wrap its list in an object.
  const list = Array.isArray(document) ? document : Object.values(document ?? {}).find(Array.isArray);
  const values: unknown[] = list && !Object.hasOwn(document as object, "EPOCH") ? list : [document];
  for (const [index, value] of values.entries()) {
    yield { where: `record ${index + 1}`, read: (): ElementSet => readJsonRecord(value) };
  }
}

export function csvRecords(text: string, path: string): RawRecord[] | undefined {
  const isHeader = (cells: string[]): boolean =>
    ["EPOCH", "MEAN_MOTION"].every((keyword) => cells.map(keywordOf).includes(keyword));
  const table = findDamagedTable(text, path, isHeader, LIMITS.satellites);
  if (!table) return undefined;
  const keywords = table.header.cells.map(keywordOf);
  const width = keywords.findLastIndex(Boolean) + 1;
  return table.rows.map(({ line, cells }) =>
    ommRecord(`line ${line}`, () => {
      if (cells.length === 0) throw new RecordFault("the row is cut short: a quote is not closed");
      if (cells.length < width || cells.slice(width).some(Boolean)) {
        const fault = cells.length < width ? "is cut short" : "is too long";
        throw new RecordFault(
          `the row ${fault}: ${counted(cells.length, "cell")} under a header of ${width}`,
        );
      }
      const fields: OmmFields = {};
      for (let column = 0; column < width; column++) fields[keywords[column]] = cells[column];
      return fields;
    }),
  );
}

export function* kvnRecords(text: string): Generator<RawRecord> {
  let fields: OmmFields = {};
  let firstLine = 0;
  let lastKeyword = "";
  const finish = (isCut: boolean): RawRecord => {
    const finished = fields;
    fields = {};
    return ommRecord(`line ${firstLine}`, () => {
      if (isCut) throw new RecordFault("it is cut short");
      return finished;
    });
  };
  for (const [index, line] of text.split("\n").entries()) {
    const match = /^\s*(\w+)\s*=(.*)/.exec(line);
    const keyword = match?.[1].toUpperCase();
    if (!match || !keyword || keyword === "COMMENT") continue;
    // A keyword that comes again starts a record too, for files without headers.
    if (firstLine && (keyword === "CCSDS_OMM_VERS" || keyword in fields)) {
      yield finish(false);
      firstLine = 0;
    }
    firstLine ||= index + 1;
    fields[keyword] = match[2];
    lastKeyword = keyword;
  }
  // The standard has keywords after BSTAR, so a file that stops in its line may have lost digits.
  if (firstLine)
    yield finish(lastKeyword === "BSTAR" && !("MEAN_MOTION_DOT" in fields) && !text.endsWith("\n"));
}

function collectLeaves(element: object, fields: OmmFields): OmmFields {
  for (const [tag, child] of Object.entries(element)) {
    if (typeof child !== "object") fields[tag.toUpperCase()] = child;
    else if ("@_units" in child) fields[tag.toUpperCase()] = `${child["#text"]} [${child["@_units"]}]`;
    else if ("@_parameter" in child) fields[`USER_DEFINED_${child["@_parameter"]}`] = child["#text"];
    else collectLeaves(child, fields);
  }
  return fields;
}

export function* xmlRecords(text: string): Generator<RawRecord> {
  const { XMLParser }: typeof Xml = createRequire(import.meta.url)("fast-xml-parser");
  const parser = new XMLParser({
    ignoreAttributes: (name: string): boolean => name !== "units" && name !== "parameter",
    parseTagValue: false,
    jPath: false,
    removeNSPrefix: true,
  });
  const uncommented = text.replace(/<!--.*?(-->|$)/gs, (comment) => comment.replace(/[^\n]/g, ""));
  for (const [piece, line] of pieces(uncommented, /<(\w+:)?segment[\s>]/g)) {
    yield ommRecord(`line ${line}`, () => {
      const end = /<\/(\w+:)?segment\s*>/.exec(piece);
      if (!end) throw new RecordFault("its XML is cut short");
      try {
        return collectLeaves(parser.parse(piece.slice(0, end.index + end[0].length)), {});
      } catch {
        throw new RecordFault("its XML is malformed");
      }
    });
  }
}
