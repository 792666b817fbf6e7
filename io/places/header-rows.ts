// A header of several rows, as merged cells and data frames leave it, as one heading for each column.
import { isUnitsRow, type Table } from "../table.js";
import { columnsFor } from "./columns.js";
import { readHeadings } from "./headings.js";
import { isBlank } from "./numbers.js";
import { indexOfHeading, type Source } from "./sheet.js";

/** A cell in the second row of a header, under a coordinate. */
const UNIT =
  /^[[(]?(?:-|°|d|dd|dms|(?:decimal )?(?:deg(?:rees?)?|grad|grados)|rad(?:ians?)?)?[ _]?(?:[NSEW]|north|south|east|west)?[\])]?$/i;
/** What pandas puts under a heading after `agg`, and in a header's empty cells. */
const STATISTIC = /^(?:mean|median|first|last|sum)$/;
const UNNAMED = /^Unnamed: \d+_level_\d+$/;
/** But for a year. */
const NUMBER = /^(?!(?:19|20)\d\d$)[+-]?[\d.,]*\d$/;
const MAX_ROWS = 3;

/** Each cell of a row, spread over the empty ones after it as far as the row below is filled. */
function spread(row: string[], below: string[]): string[] {
  let span = "";
  return below.map((cell, column) => {
    span = row[column] || (cell && below[column - 1] ? span : "");
    return span;
  });
}

function hasRole(heading: string): boolean {
  return (["weight", "rate", "likelyWeight", "name"] as const).some(
    (role) => columnsFor(role, [heading]).length > 0,
  );
}

/** A heading from above fills a gap, and is put before one that is repeated or says nothing alone, as "2020" does. */
function joinAbove(headings: string[], row: string[], { columns }: Source): string[] {
  const own = Array.from(
    { length: Math.max(headings.length, row.findLastIndex(Boolean) + 1) },
    (_, column) => headings[column] ?? "",
  );
  const named = Object.values(columns).map((name) => (name == null ? -1 : indexOfHeading(own, `${name}`)));
  const read = readHeadings(own);
  return spread(row, own).map((top, column) => {
    const heading = own[column];
    if (!top || !heading || top === heading || named.includes(column)) return heading || top;
    const joined = `${top} ${heading}`;
    const { axes, part, marks } = read[column];
    const isRepeated = own.indexOf(heading) !== own.lastIndexOf(heading) && !part && !marks;
    return isRepeated || (axes.length === 0 && !hasRole(heading) && hasRole(joined)) ? joined : heading;
  });
}

/** A title, or a name with its value, keeps to the first two columns. */
function isHeaderAbove(row: string[], headings: string[]): boolean {
  const filled = [...row.keys()].filter((column) => row[column]);
  const fillsGap = filled.some((column) => !headings[column]);
  return (
    !row.some((cell) => NUMBER.test(cell)) &&
    (filled.some((column) => column > 1) || (fillsGap && filled.length > 1))
  );
}

/** Units or parts under the coordinates, or else words above numbers in a row that names no place. */
function isHeaderBelow(row: string[], headings: string[], next: string[]): boolean {
  if (row.some((cell) => NUMBER.test(cell))) return false;
  const underAxes = readHeadings(headings).flatMap(({ axes, rank }, column) =>
    axes.length === 1 && (rank < 3 || row[column]) ? [row[column] ?? ""] : [],
  );
  const isUnit = (cell: string): boolean => UNIT.test(cell) || STATISTIC.test(cell);
  if (underAxes.filter((cell) => cell && isUnit(cell)).length > 1) return true;
  const filled = [...row.keys()].filter(
    (column) => !isBlank(row[column]) && row[column] !== headings[column],
  );
  const isSubheading = (column: number): boolean => !headings[column] || NUMBER.test(next[column] ?? "");
  return filled.length > 0 && underAxes.every(isUnit) && filled.every(isSubheading);
}

/** "Latitude" may span "Deg", "Min" and "Sec", and "Demand" may span "Down" and "Up". */
function joinBelow(headings: string[], row: string[]): string[] {
  const own = Array.from({ length: Math.max(headings.length, row.length) }, (_, column) => row[column] ?? "");
  const tops = spread(headings, own);
  const read = readHeadings(tops);
  return own.map((cell, column) => {
    const [top, heading = ""] = [tops[column], headings[column]];
    if (!cell || !top || top === cell) return heading || cell;
    const isSpanned = !heading || tops[column + 1] === top;
    const isJoined =
      read[column].axes.length === 1
        ? !readHeadings([cell])[0].qualifier
        : isSpanned || (!hasRole(top) && hasRole(`${top} ${cell}`));
    return isJoined ? `${top} ${cell}` : heading || cell;
  });
}

export function joinHeaderRows(table: Table, source: Source): { headings: string[]; rows: Table["rows"] } {
  const tidy = (cells: string[] = []): string[] => cells.map((cell) => cell.replace(UNNAMED, ""));
  let headings = tidy(table.header.cells);
  for (const row of table.above.slice(-MAX_ROWS).reverse().map(tidy)) {
    if (isHeaderAbove(row, headings)) headings = joinAbove(headings, row, source);
    else if (row[0] || headings[0]) break;
  }
  const firstData = table.rows
    .slice(0, 2 * MAX_ROWS)
    .find(({ cells }) => cells.some((cell) => NUMBER.test(cell)));
  let used = 0;
  for (; used < Math.min(MAX_ROWS, table.rows.length); used++) {
    const row = tidy(table.rows[used].cells);
    if (isHeaderBelow(row, headings, firstData?.cells ?? [])) headings = joinBelow(headings, row);
    else if (!isUnitsRow(row)) break;
  }
  return { headings, rows: table.rows.slice(used) };
}
