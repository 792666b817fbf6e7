// Delimited text, as spreadsheets save it.

import { counted } from "../env/scenario/text.js";
import { InputError } from "../runtime/errors.js";
import { library } from "./libraries.js";

export interface TableRow {
  /** Where it starts in the file, from 1. */
  line: number;
  cells: string[];
}

export interface Table {
  /** A space stands for any run of spaces and tabs. */
  delimiter: string;
  /** The cells of the lines just above the header, up to an empty one. */
  above: string[][];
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

/** A spreadsheet's last row, which sums the others. */
export function isTotalRow(cells: string[]): boolean {
  return /^(grand )?(totals?|sum|summe|gesamt|average|mean):?$/i.test(cells.find(Boolean) ?? "");
}

/** Whether a row, under the header, holds only units in brackets or words such as "km". */
export function isUnitsRow(cells: string[]): boolean {
  const unit = /^(?:|-|°|%|[[(][^\d]*[\])]|deg(?:rees)?|k?m|kg|m?s|[kmg]bps|[kmg]bit\/s|rev\/day)$/i;
  return cells.length > 0 && cells.every((cell) => unit.test(cell));
}

/** Nothing if a quote is out of place. `relaxQuotes` takes one in the middle of a cell as text. */
function splitQuoted(text: string, delimiter: string, relaxQuotes: boolean): string[][] | undefined {
  try {
    return library("csv-parse/sync").parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: relaxQuotes,
      trim: delimiter !== "\t",
    });
  } catch {
    return undefined;
  }
}

/** No cells if a quote is not closed. */
function splitLine(line: string, delimiter: string): string[] {
  if (delimiter === " ") {
    return Array.from(line.matchAll(/"([^"]*)"(?!\S)|\S+/g), ([word, quoted]) => quoted ?? word);
  }
  return line.includes('"') ? (splitQuoted(line, delimiter, true)?.[0] ?? []) : line.split(delimiter);
}

/** A cell may span lines only if all quotes are in order: else one stray quote would swallow the rows after it. */
function splitBody(body: string, delimiter: string, firstLine: number): TableRow[] {
  const quoted = body.includes('"') && delimiter !== " " ? splitQuoted(body, delimiter, false) : undefined;
  let line = firstLine;
  return (quoted ?? body.split("\n").map((text) => splitLine(text, delimiter))).map((cells) => {
    const row = { line, cells: cells.map((cell) => cell.trim()) };
    if (delimiter === " " && cells.length === 0) row.cells.push("");
    line++;
    for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    return row;
  });
}

/** A second title, such as "Exported 2026", fills only one cell. */
function isDataLine(line: string, [header, delimiter]: [TableRow, string]): boolean {
  const filled = (cells: string[]): number => cells.filter((cell) => cell.trim()).length;
  return (
    !line.startsWith("#") &&
    filled(line.split(delimiter === " " ? /\s/ : delimiter)) >= Math.min(2, filled(header.cells))
  );
}

/** The words of a line, if the next lines show them to head columns that spaces divide. A title's do not. */
function spacedHeader(line: string, below: string[]): string[] | undefined {
  const next = below.find((each) => /\d/.test(each) && !/^\s*#/.test(each)) ?? "";
  const [cells, values] = [line.replace(/^\s*[#%]+/, ""), next].map((each) => splitLine(each, " "));
  const numbers = values.filter((cell) => /^[+-]?\.?\d[\da-f.,+-]*(?<!,)$/i.test(cell));
  if (numbers.length < 2 || /[;|]/.test(next) || /[,;|]/.test(line)) return undefined;
  // R and pandas number the rows in a column with no heading.
  if (values.length === cells.length + 1 && /^[01]$/.test(values[0])) return ["", ...cells];
  return values.length === cells.length ? cells : undefined;
}

function findHeader(lines: string[], isHeader: (cells: string[]) => boolean): [TableRow, string] | undefined {
  let found: [header: TableRow, delimiter: string] | undefined;
  for (const [index, line] of lines.entries()) {
    if (line.length > MAX_HEADER_LENGTH || /^[\s,;|]*$/.test(line)) continue;
    const splits = DELIMITERS.map((delimiter) => ({ delimiter, cells: splitLine(line, delimiter) }));
    const isDivided = splits.some(({ cells }) => cells.length > 1 && isHeader(cells));
    const spaced = isDivided ? undefined : spacedHeader(line, lines.slice(index + 1));
    const [best] = (spaced ? [...splits, { delimiter: " ", cells: spaced }] : splits)
      .filter(({ cells }) => isHeader(cells))
      .sort((a, b) => b.cells.length - a.cells.length);
    // A title or comment may name the columns too, so the header is the last such line before the data.
    if (best) found = [{ line: index + 1, cells: best.cells.map((cell) => cell.trim()) }, best.delimiter];
    else if (found && isDataLine(line, found)) break;
  }
  return found;
}

function rowsUnder(
  header: TableRow,
  text: string,
  path: string,
  delimiter: string,
  maxRows: number,
): TableRow[] {
  const body = text.slice(
    text.split("\n", header.line).reduce((length, line) => length + line.length + 1, 0),
  );
  const filledLine = /^[ \t,;|]*[^\s,;|]/gm;
  for (let count = 1; filledLine.test(body); count++) {
    if (count > maxRows) throw tooMany(path, maxRows, "row");
  }
  // "#12" can be a name, but only in a full row.
  const isComment = (cells: string[]): boolean =>
    cells[0].startsWith("```") ||
    cells[0] === "#" ||
    cells[0].startsWith(cells.length === header.cells.length ? "# " : "#");
  const isRule = (cells: string[]): boolean => cells.every((cell) => /^(?:[-=]{2,}|:-+:?|-+:|)$/.test(cell));
  const isData = ({ cells }: TableRow): boolean =>
    cells.length === 0 ||
    (!isRule(cells) && !isComment(cells) && cells.some((cell, column) => cell !== header.cells[column]));
  return splitBody(body, delimiter, header.line + 1).filter(isData);
}

/** Like `findTable`, but a line with an unclosed quote becomes a row with no cells. */
export function findDamagedTable(
  text: string,
  path: string,
  isHeader: (cells: string[]) => boolean,
  maxRows: number,
): Table | undefined {
  const lines = text.split("\n", MAX_TITLE_LINES);
  const [header, delimiter] = findHeader(lines, isHeader) ?? [];
  if (!header || !delimiter) return undefined;
  const titles = lines
    .slice(0, header.line - 1)
    .map((line) => splitLine(line, delimiter).map((cell) => cell.trim()));
  const gap = titles.findLastIndex((cells) => !cells.some(Boolean) || cells[0].startsWith("#"));
  const above = delimiter === " " ? [] : titles.slice(gap + 1);
  return { delimiter, above, header, rows: rowsUnder(header, text, path, delimiter, maxRows) };
}

function checked(table: Table, path: string): Table {
  const damaged = table.rows.find(({ cells }) => cells.length === 0);
  if (damaged)
    throw new InputError(`${path}, line ${damaged.line}: a quote is not closed. Close or remove it.`);
  // With no mark for an empty cell, a short row's values could belong to any of the columns.
  const width = table.header.cells.length;
  const uneven = table.delimiter === " " && table.rows.find(({ cells }) => cells.length !== width);
  if (uneven) {
    throw new InputError(
      `${path}, line ${uneven.line}: ${counted(uneven.cells.length, "value")} under a header of ${width}. ` +
        "Where spaces divide the columns, fill every cell, and put quotes around names with spaces.",
    );
  }
  return table;
}

/** The table under a line that `isHeader` accepts, with whichever delimiter makes it so. */
export function findTable(
  text: string,
  path: string,
  isHeader: (cells: string[]) => boolean,
  maxRows: number,
): Table | undefined {
  const table = findDamagedTable(text, path, isHeader, maxRows);
  return table && checked(table, path);
}

/** The first line with a digit, split at the delimiter that gives the most cells which `isRow` accepts. */
export function firstRow(
  text: string,
  isRow: (cells: string[]) => boolean,
): (TableRow & { delimiter: string }) | undefined {
  const lines = text.split("\n", MAX_TITLE_LINES);
  const index = lines.findIndex((line) => /\d/.test(line) && !line.startsWith("#"));
  return [...DELIMITERS, " "]
    .map((delimiter) => ({
      line: index + 1,
      delimiter,
      cells: splitLine(lines[index] ?? "", delimiter).map((cell) => cell.trim()),
    }))
    .filter(({ cells }) => isRow(cells))
    .sort((a, b) => b.cells.length - a.cells.length)[0];
}

/** The rows from `first` on, under headings that the file lacks. */
export function tableUnder(
  headings: string[],
  text: string,
  path: string,
  first: TableRow & { delimiter: string },
  maxRows: number,
): Table {
  const { delimiter, line } = first;
  const header = { line: line - 1, cells: headings };
  return checked(
    { delimiter, above: [], header, rows: rowsUnder(header, text, path, delimiter, maxRows) },
    path,
  );
}

export function tooMany(path: string, limit: number, noun: string): InputError {
  return new InputError(
    `${path} is over the limit of ${counted(limit, noun)}. Keep only those that you need.`,
  );
}
