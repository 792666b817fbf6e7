// The sheet of a workbook that holds a table, as CSV with a line for each row.
import { counted, excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import type { Text } from "../text.js";
import { type Cell, type Worksheet, worksheets } from "./cells.js";

type Row = Worksheet["rows"][number];

/** A cell with more empty rows or columns than this between it and the table is a stray. */
const MAX_GAP = 100;
/** Empty cells within the table count too. */
const MAX_CELLS = 100_000_000;
const FAULTS = {
  unsaved: "formulas with no saved values. Open the workbook in a spreadsheet and save it",
  error: "formulas that give an error. Mend them",
};

/** A fourth decimal keeps 1.234 from being read as 1234. */
function csvCell(value: string | number): string {
  if (typeof value === "number") return String(value).replace(/\.\d{3}$/, "$&0");
  const text = value.replace(/[\r\n\xa0]+/g, " ");
  return /[",;|\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function lettersOf(column: number): string {
  return column < 0 ? "" : lettersOf(Math.floor(column / 26) - 1) + String.fromCharCode(65 + (column % 26));
}

/** The run of columns that has the most cells. */
function tableColumns(rows: Row[]): { first: number; last: number } {
  const counts: number[] = [];
  for (const { cells } of rows) for (const { column } of cells) counts[column] = (counts[column] ?? 0) + 1;
  const runs = [{ first: 0, last: 0, count: 0 }];
  counts.forEach((count, column) => {
    const run = runs[runs.length - 1];
    if (column - run.last > MAX_GAP) runs.push({ first: column, last: column, count });
    else Object.assign(run, { last: column, count: run.count + count });
  });
  return runs.reduce((most, run) => (run.count > most.count ? run : most));
}

/** Some writers save 0 for every formula. A column of nothing else, in a workbook never calculated, is theirs. */
function markPlaceholders(rows: Row[]): void {
  const formulas = rows.flatMap(({ cells }) => cells.filter(({ isFormula }) => isFormula));
  const calculated = new Set(formulas.filter(({ value }) => value).map(({ column }) => column));
  for (const cell of formulas) {
    if (cell.value === 0 && !calculated.has(cell.column))
      Object.assign(cell, { value: "", fault: "unsaved" });
  }
}

function faultNotices(rows: Row[], at: string): string[] {
  const headings = new Map<number, string>();
  const notices = new Map<string, string>();
  const widest = rows.slice(0, MAX_GAP).reduce((most, { cells }) => Math.max(most, cells.length), 0);
  for (const { line, cells } of rows) {
    for (const { column, value, fault } of cells) {
      // A title fills too few cells to be the header.
      if (value && !headings.has(column) && 2 * cells.length > widest) headings.set(column, `${value}`);
      if (!fault || notices.has(fault + column)) continue;
      const heading = excerpt(headings.get(column) ?? lettersOf(column));
      notices.set(
        fault + column,
        `${at}: from cell ${lettersOf(column)}${line}, the column ${heading} has ${FAULTS[fault]}; until then they count as empty.`,
      );
    }
  }
  return [...notices.values()].slice(0, 10);
}

/** Nothing if the cells lie too far apart to be a table. */
function asText(sheet: Worksheet, path: string): Text | undefined {
  const { first, last } = tableColumns(sheet.rows);
  const isInside = ({ column }: Cell): boolean => column >= first && column <= last;
  const strays = sheet.rows.flatMap(({ line, cells }) =>
    cells.filter((cell) => !isInside(cell)).map(({ column }) => lettersOf(column) + line),
  );
  const rows = sheet.rows
    .map((row) => (strays.length > 0 ? { ...row, cells: row.cells.filter(isInside) } : row))
    .filter(({ cells }) => cells.length > 0);
  while (rows.length > 1) {
    const [before, { line, cells }] = rows.slice(-2);
    if (cells.length > 1 || line - before.line <= MAX_GAP) break;
    strays.push(lettersOf(cells[0].column) + line);
    rows.pop();
  }
  if (rows.length * (last - first + 1) > MAX_CELLS) return undefined;
  if (sheet.awaitsCalculation) markPlaceholders(rows);
  const lines: string[] = [];
  for (const { line, cells } of rows) {
    const texts = new Array<string>(last - first + 1);
    for (const { column, value } of cells) texts[column - first] = csvCell(value);
    lines[line - 1] = texts.join(",");
  }
  const at = `${path}, sheet ${excerpt(sheet.name)}`;
  const notices = faultNotices(rows, at);
  if (strays.length > 0) {
    notices.push(
      `${at}: left out ${counted(strays.length, "cell")} far from the table, such as ${strays[0]}.`,
    );
  }
  const hidden = rows.filter(({ isHidden }) => isHidden);
  if (hidden.length > 0) {
    const count = counted(hidden.length, "hidden or filtered row");
    notices.push(
      `${at}: also read ${count}, from row ${hidden[0].line}. Delete the rows that you do not want.`,
    );
  }
  return { text: `${lines.join("\n")}\n`, notices };
}

/** The first visible sheet that `hasTable`; else the first hidden one that does; else the first visible one. */
export function chooseSheet(
  part: (name: string) => string,
  path: string,
  hasTable: (text: string) => boolean,
): Text {
  const refusal = (reason: string): InputError =>
    new InputError(`${path} cannot be read as a workbook: ${excerpt(reason, 120)}. Save the sheet as CSV.`);
  const filled: (Text & Pick<Worksheet, "name" | "isHidden">)[] = [];
  try {
    for (const sheet of worksheets(part)) {
      const text = sheet.rows.length > 0 ? asText(sheet, path) : undefined;
      if (text) filled.push({ ...text, name: sheet.name, isHidden: sheet.isHidden });
    }
  } catch (error) {
    throw error instanceof SyntaxError ? refusal(error.message) : error;
  }
  if (filled.length === 0) throw refusal("it has no sheet with a table");
  const fitting = filled.length > 1 ? filled.filter(({ text }) => hasTable(text)) : [];
  const candidates = fitting.length > 0 ? fitting : filled;
  const visible = candidates.filter(({ isHidden }) => !isHidden);
  const [{ name, isHidden, text, notices }, ...others] = visible.length > 0 ? visible : candidates;
  if (isHidden)
    notices.unshift(`${path}: using the hidden sheet ${excerpt(name)}, as no visible one has the table.`);
  else if (others.length > 0) {
    const names = others.map((other) => excerpt(other.name)).join(" or ");
    notices.unshift(
      `${path}: using the sheet ${excerpt(name)}, not ${names}. To use another, move it to the front.`,
    );
  }
  return { text, notices };
}
