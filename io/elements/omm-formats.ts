// Elements as a table, KVN or XML. Each is split into records first, so that damage costs only those it hits.
import { LIMITS } from "../../env/scenario/limits.js";
import { counted } from "../../env/scenario/text.js";
import { findDamagedTable, isTotalRow, isUnitsRow, tooMany } from "../table.js";
import { hasMoreThan, xmlElements } from "../xml.js";
import { type ElementSet, type RawRecord, RecordFault } from "./element-set.js";
import { keywordOf, type OmmFields, readOmm } from "./omm.js";
import { namesElements, recordsOfFields } from "./wrappers.js";

function ommRecord(where: string, fields: () => OmmFields): RawRecord {
  return { where, read: (): ElementSet => readOmm(fields()) };
}

export function csvRecords(text: string, path: string): RawRecord[] | undefined {
  const table = findDamagedTable(text, path, namesElements, LIMITS.satellites);
  if (!table) return undefined;
  const keywords = table.header.cells.map(keywordOf);
  const width = keywords.findLastIndex(Boolean) + 1;
  const rows = table.rows.filter(
    ({ cells }, index) =>
      !(index === 0 ? isUnitsRow(cells) : index === table.rows.length - 1 && isTotalRow(cells)),
  );
  return rows.map(({ line, cells }) => ({
    where: `line ${line}`,
    read: (): ElementSet => {
      if (cells.length === 0) throw new RecordFault("the row is cut short: a quote is not closed");
      if (cells.length < width || cells.slice(width).some(Boolean)) {
        const fault = cells.length < width ? "is cut short" : "is too long";
        throw new RecordFault(
          `the row ${fault}: ${counted(cells.length, "cell")} under a header of ${width}`,
        );
      }
      const fields: OmmFields = {};
      for (let column = 0; column < width; column++) fields[keywords[column]] = cells[column];
      return recordsOfFields(fields, "")[0].read();
    },
  }));
}

export function* kvnRecords(text: string): Generator<RawRecord> {
  let fields: OmmFields = {};
  let firstLine = 0;
  let lastKeyword = "";
  let usualLastKeyword = "BSTAR";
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
      usualLastKeyword = lastKeyword;
      firstLine = 0;
    }
    firstLine ||= index + 1;
    fields[keyword] = match[2];
    lastKeyword = keyword;
  }
  // A file that stops in the line of BSTAR, where its other records go on, may have lost digits.
  const isCut = lastKeyword === "BSTAR" && usualLastKeyword !== "BSTAR" && !text.endsWith("\n");
  if (firstLine) yield finish(isCut);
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

export function* xmlRecords(text: string, path: string): Generator<RawRecord> {
  if (hasMoreThan(LIMITS.satellites, text, "segment")) throw tooMany(path, LIMITS.satellites, "record");
  for (const { line, element, fault } of xmlElements(text, "segment", ["units", "parameter"])) {
    yield ommRecord(`line ${line}`, () => {
      if (!element) throw new RecordFault(`its XML is ${fault}`);
      return collectLeaves(element, {});
    });
  }
}
