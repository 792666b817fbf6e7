// Which column splits the load, and its values.

import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { normaliseKey } from "../table.js";
import { columnsFor } from "./columns.js";
import { readHeadings } from "./headings.js";
import { type DecimalMark, isBlank, readNumber } from "./numbers.js";
import { namedColumn, type Sheet, type Source } from "./sheet.js";

export interface Weights {
  heading?: string;
  /** [rows] NaN where the cell is blank, and Infinity for a no-data value. Absent if all are equal. */
  weights?: number[];
  notices: string[];
}

const MARKS = [".", ","] as const;
const UNIT = /(?<=\d) ?(?:([kmgt]?)(?:bps|bit\/s|b\/s|bits?)|%)$/i;
const MEGABITS: Record<string, number> = { "": 1e-6, k: 1e-3, m: 1, g: 1e3, t: 1e6 };
const UPLINK = /uplink|upload|upstream|return|(?:^|[^a-z])(?:ul|up)(?:[^a-z]|$)/i;
const SAMPLED_ROWS = 1000;
const INFINITY = /^[+-]?inf(?:inity)?$|^1\.797\d*e\+?308$/i;
/** Rasters mark a missing value with the largest number of their type, or with a run of nines. */
const SURE_FILLS = [2 ** 31 - 1, 2 ** 32 - 1];
const LIKELY_FILL = /^(?:255|32767|65535|9{4,}(?:\.9+)?)$/;
const HUGE = 1e18;

/** The mark under which the whole column reads; if both or neither do, the file's. */
function columnMark(texts: string[], sheet: Sheet): DecimalMark | undefined {
  const marked = texts.filter((text) => /[.,]/.test(text));
  const fitting = MARKS.filter((mark) => marked.every((text) => readNumber(text, mark) !== undefined));
  return fitting.length === 1 ? fitting[0] : sheet.decimalMark;
}

function readWeights(sheet: Sheet, column: number, path: string): number[] {
  const cells = sheet.rows.map(({ cells }) => cells[column] ?? "");
  const texts = cells.map((cell) => cell.replace(UNIT, ""));
  const scales = cells.map((cell) => MEGABITS[UNIT.exec(cell)?.[1]?.toLowerCase() ?? "none"]);
  const hasOtherScale = scales.some((scale) => scale !== undefined && scale !== 1);
  const mark = columnMark(texts, sheet);
  return texts.map((text, index) => {
    if (isBlank(text)) return Number.NaN;
    if (INFINITY.test(text)) return Infinity;
    const readings = (mark ? [mark] : MARKS).map((each) => readNumber(text, each));
    const [weight, rival] = new Set(readings.filter((reading) => reading !== undefined));
    const lacksUnit = hasOtherScale && scales[index] === undefined && weight > 0;
    if (weight !== undefined && rival === undefined && !lacksUnit) return weight * (scales[index] ?? 1);
    const fault = rival === undefined ? "is not a usable number" : `could be ${weight} or ${rival}`;
    throw new InputError(
      `${path}, ${sheet.rows[index].where}: the weight ${excerpt(cells[index])} in ${excerpt(sheet.headings[column])} ` +
        (lacksUnit
          ? "has no unit, but others have. Give it one."
          : `${fault}. Write a plain number, such as 1234.5.`),
    );
  });
}

/** The weights of a column, with Infinity in place of a no-data value. One that may be real is kept, with a notice. */
function weighBy(sheet: Sheet, column: number, path: string): Weights {
  const heading = sheet.headings[column];
  const values = readWeights(sheet, column, path);
  const isSuspect = (value: number): boolean =>
    value >= HUGE || SURE_FILLS.includes(value) || (value >= 255 && LIKELY_FILL.test(`${value}`));
  const most = values.reduce((largest, value) => (value > largest && !isSuspect(value) ? value : largest), 0);
  const isFill = (value: number): boolean =>
    value >= 1e30 || (most > 0 && value > 1000 * most && (value >= HUGE || SURE_FILLS.includes(value)));
  const weights = values.map((value) => (isFill(value) ? Infinity : value));
  const doubt = weights.findIndex(
    (value) => value < Infinity && most > 0 && value > 3 * most && isSuspect(value),
  );
  if (doubt < 0) return { heading, weights, notices: [] };
  const notice =
    `${path}, ${sheet.rows[doubt].where}: ${weights[doubt]} in ${excerpt(heading)} is used as a weight, but often marks ` +
    "a missing value. If it does here, empty those cells.";
  return { heading, weights, notices: [notice] };
}

/** The share of a column's first values that pass a test; NaN if it has none. */
function shareOf({ rows }: Sheet, column: number, test: (cell: string) => boolean): number {
  const values: string[] = [];
  for (const { cells } of rows) {
    if (!isBlank(cells[column]) && values.push(cells[column] as string) === SAMPLED_ROWS) break;
  }
  return values.filter(test).length / values.length;
}

function isNumber(cell: string): boolean {
  return INFINITY.test(cell) || MARKS.some((mark) => readNumber(cell.replace(UNIT, ""), mark) !== undefined);
}

/** The columns that could hold the weights, the best first. A rate outranks a count of people, and the downlink the uplink. */
function candidatesOf(sheet: Sheet): { columns: number[]; sure: number[] } {
  const { headings } = sheet;
  const sure = columnsFor("weight", headings).flat();
  const isPeople = (column: number): boolean =>
    !/weight|demand|traffic|load|bps|bit/.test(normaliseKey(headings[column]));
  const rates = [
    ...columnsFor("rate", headings).flat(),
    ...[...headings.keys()].filter(
      (column) => shareOf(sheet, column, (cell) => /\d ?[kmg](?:bps|bit\/s)$/i.test(cell)) === 1,
    ),
  ];
  const likely = columnsFor("likelyWeight", headings).flat();
  const order = (column: number): number =>
    2 * Number(UPLINK.test(headings[column])) + Number(!likely.includes(column));
  const ranked = [
    ...sure.filter((column) => !isPeople(column)),
    ...rates.toSorted((a, b) => order(a) - order(b)),
    ...sure,
    ...likely.toSorted((a, b) => order(a) - order(b)),
  ];
  return { columns: [...new Set(ranked)], sure };
}

function listed(sheet: Sheet, columns: number[], joint: string): string {
  const titles = columns.slice(0, 8).map((column) => excerpt(sheet.headings[column]));
  return (
    titles.join(joint) + (columns.length > titles.length ? ` and ${columns.length - titles.length} more` : "")
  );
}

export function weigh(sheet: Sheet, source: Source): Weights {
  const { path, setting } = source;
  const { headings } = sheet;
  if (source.columns.weight === "none") return { notices: [] };
  const named = namedColumn(sheet, "weight", source);
  if (named !== undefined) return weighBy(sheet, named, path);

  const { columns, sure } = candidatesOf(sheet);
  // A column of numbers with a few slips is refused for them; one of words is no weight.
  const isNumeric = (column: number): boolean =>
    shareOf(
      sheet,
      column,
      sure.includes(column) ? (cell) => isNumber(cell) || /^\W?\d[\d.,]*(?: \w+|k|M)?$/.test(cell) : isNumber,
    ) >= 0.5;
  const [used, ...rivals] = columns.filter(isNumeric);
  const positions = readHeadings(headings);
  const labels = [...columnsFor("name", headings), ...columnsFor("rowNumber", headings)].flat();
  const unused = [...headings.keys()].filter(
    (column) =>
      headings[column] &&
      !columns.includes(column) &&
      !labels.includes(column) &&
      (positions[column].axes.length === 0 || positions[column].rank >= 3) &&
      shareOf(sheet, column, isNumber) >= 0.5,
  );
  const words = sure.filter((column) => shareOf(sheet, column, isNumber) < 0.5 && !isNumeric(column));
  const notices: string[] = [];
  if (used === undefined && words.length > 0) {
    notices.push(
      `${path}: ${listed(sheet, words, " and ")} holds words, not weights, so all rows weigh the same.`,
    );
  }
  if (used !== undefined && (rivals.length > 0 || !sure.includes(used))) {
    const others = rivals.length > 0 ? `, not ${listed(sheet, rivals, " or ")}` : "";
    notices.push(
      `${path}: the weights are from ${excerpt(headings[used])}${others}. To choose, add --set ${setting}.weight=HEADING.`,
    );
  }
  if (unused.length > 0) {
    const effect = used === undefined ? ", and all rows weigh the same" : "";
    const heading = unused.length > 1 ? "HEADING" : excerpt(headings[unused[0]]);
    notices.push(
      `${path}: the numbers in ${listed(sheet, unused, ", ")} are unused${effect}. ` +
        `To use them as weights, add --set ${setting}.weight=${heading}.`,
    );
  }
  if (used === undefined) return { notices };
  const weights = weighBy(sheet, used, path);
  return { ...weights, notices: [...notices, ...weights.notices] };
}
