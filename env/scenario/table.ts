// Delimited text, as spreadsheets save it.
import { parse } from "csv-parse/sync";
import { InputError } from "../core/errors.js";
import { counted } from "./text.js";

export interface TableRow {
  /** Where it starts in the file, from 1. */
  line: number;
  cells: string[];
}

export interface Table {
  delimiter: string;
  header: TableRow;
  /** Without empty rows, `#` comments and repeats of the header. */
  rows: TableRow[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const MAX_TITLE_LINES = 100;
const MAX_HEADER_LENGTH = 100_000;

/** Lower-case letters and digits alone, without accents: "Dish size (m)" is "dishsizem". */
export function normaliseKey(key: string): string {
  return key
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

function split(text: string, delimiter: string, maxRecords?: number): string[][] {
  return parse(text, {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    to: maxRecords,
  });
}

function headerCells(line: string, delimiter: string): string[] {
  try {
    return split(line, delimiter)[0] ?? [];
  } catch {
    return [];
  }
}

/** The delimiter and cells of a line, if it is a header. */
function headerOf(line: string, isHeader: (cells: string[]) => boolean): [string, string[]] | undefined {
  if (line.length > MAX_HEADER_LENGTH) return undefined;
  return DELIMITERS.map((delimiter): [string, string[]] => [delimiter, headerCells(line, delimiter)])
    .filter(([, cells]) => isHeader(cells))
    .sort(([, a], [, b]) => b.length - a.length)[0];
}

function splitBody(body: string, delimiter: string, firstLine: number, path: string): TableRow[] {
  let line = firstLine;
  try {
    return split(body, delimiter).map((cells) => {
      const row = { line, cells: cells.map((cell) => cell.trim()) };
      line++;
      for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      return row;
    });
  } catch (error) {
    const { records = 0 } = error as { records?: number };
    const before = records > 0 ? split(body, delimiter, records).join("\n").split("\n").length : 0;
    throw new InputError(`${path}, line ${firstLine + before}: a quote is not closed. Close or remove it.`);
  }
}

/** The table under the first line that `isHeader` accepts, with whichever delimiter makes it so. */
export function findTable(
  text: string,
  path: string,
  isHeader: (cells: string[]) => boolean,
  maxRows: number,
): Table | undefined {
  const lines = text.split("\n", MAX_TITLE_LINES);
  const found = lines.map((line) => headerOf(line, isHeader));
  // A comment that lists the columns gives way to a header proper.
  const proper = found.findIndex((header, index) => header && !lines[index].startsWith("#"));
  const index = proper >= 0 ? proper : found.findLastIndex(Boolean);
  const [delimiter, names] = found[index] ?? [];
  if (!delimiter || !names) return undefined;
  const body = text.slice(lines.slice(0, index + 1).join("\n").length + 1);
  const filledLine = /^[ \t,;|]*[^\s,;|]/gm;
  for (let count = 1; filledLine.test(body); count++) {
    if (count > maxRows) throw tooMany(path, maxRows, "row");
  }
  const header = { line: index + 1, cells: names.map((name) => name.trim()) };
  const isData = ({ cells }: TableRow): boolean =>
    cells.some(Boolean) &&
    !(/^#(\s|$)/.test(cells[0]) && cells.length !== names.length) &&
    cells.some((cell, column) => cell !== header.cells[column]);
  return { delimiter, header, rows: splitBody(body, delimiter, index + 2, path).filter(isData) };
}

export function tooMany(path: string, limit: number, noun: string): InputError {
  return new InputError(
    `${path} is over the limit of ${counted(limit, noun)}. Keep only those that you need.`,
  );
}
