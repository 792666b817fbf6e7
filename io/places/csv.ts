import { LIMITS } from "../../env/scenario/limits.js";
import { h3IndexOf } from "../../env/scenario/places/h3.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { findTable, firstRow, isTotalRow, type Table, tableUnder } from "../table.js";
import { columnsFor } from "./columns.js";
import { WKB_POINT, WKT } from "./geometry.js";
import { joinHeaderRows } from "./header-rows.js";
import { isDegreesOf, readHeadings } from "./headings.js";
import { AXES } from "./hemispheres.js";
import { locate } from "./locate.js";
import { indexOfHeading, type Sheet, type Source } from "./sheet.js";

type NotedTable = Table & { notices: string[] };

const VALUE =
  /^[+-]?\d+[.,]\d+$|\d[°度] ?\d|(?:POINT|POLYGON) ?Z?M? ?(?:\(|EMPTY)|^8[\da-f]{13}f\b|^0101000/i;
/** But for a year. */
const NUMBER = /^(?!(?:19|20)\d\d$)[[(+-]*\d/;

/** Tests of a header, from the surest. The later ones find a table whose values, or faults, will say more. */
function headerTests(text: string, { columns }: Source): ((cells: string[]) => boolean)[] {
  const countAxes = (cells: string[], maxRank: number): number => {
    const headings = readHeadings(cells).filter(({ rank }) => rank <= maxRank);
    return AXES.filter((axis) =>
      columns[axis] == null
        ? headings.some((heading) => isDegreesOf(axis, heading))
        : indexOfHeading(cells, `${columns[axis]}`) >= 0 ||
          // The name may begin with a heading from the row above.
          cells.some((cell) => cell && `${columns[axis]}`.endsWith(` ${cell}`)),
    ).length;
  };
  const hasGeometries = /(?:POINT|POLYGON) ?Z?M? ?\(|\b8[\da-f]{13}f\b|\b0101000/i.test(
    text.slice(0, 100_000),
  );
  const weakTests = [
    (cells: string[]): boolean => countAxes(cells, 4) === 2,
    (cells: string[]): boolean =>
      columnsFor("h3", cells).length + columnsFor("position", cells).length > 0 ||
      readHeadings(cells).some(({ axes, rank }) => axes.length === 2 && rank < 2),
    (cells: string[]): boolean =>
      hasGeometries &&
      (cells.length === 1 || cells.filter(Boolean).length > Number(cells[0] !== "")) &&
      !/[,;|\t]/.test(cells[0]),
    (cells: string[]): boolean => cells.length > 1 && countAxes(cells, 1) === 1,
  ];
  // A row of data must never pass for the header, as one with the cells "N" and "W" could.
  const hasNo = (pattern: RegExp, cells: string[]): boolean =>
    !cells.some((cell) => pattern.test(cell.trim()));
  return [
    ...[0, 3].map((rank) => (cells: string[]) => hasNo(VALUE, cells) && countAxes(cells, rank) === 2),
    ...weakTests.map(
      (test) => (cells: string[]) => hasNo(VALUE, cells) && hasNo(NUMBER, cells) && test(cells),
    ),
  ];
}

/** Whether a sheet of a workbook has the places: a weak sign, such as a "Location" in its notes, needs rows that read. */
export function hasPlacesHeader(text: string, source: Source): boolean {
  const [isSure] = headerTests(text, source);
  try {
    return (
      findTable(text, source.path, isSure, LIMITS.places) !== undefined ||
      csvSheet(text, source).rows.length > 0
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return false;
  }
}

function findPlacesTable(text: string, source: Source): NotedTable | undefined {
  for (const isHeader of headerTests(text, source)) {
    const table = findTable(text, source.path, isHeader, LIMITS.places);
    if (table) return { ...table, notices: [] };
  }
  return undefined;
}

function isGeometry(cell: string): boolean {
  return (
    h3IndexOf(cell) !== undefined || WKB_POINT.test(cell) || (WKT.test(cell) && /(?:\)|EMPTY)$/i.test(cell))
  );
}

/** An H3 index or WKT needs no heading. A lone column of numbers after it is taken as the weights. */
function findBareTable(text: string, { path, setting }: Source): NotedTable | undefined {
  const first = firstRow(text, (cells) => cells.some(isGeometry));
  if (!first) return undefined;
  const { cells } = first;
  // A line above may be a header, unless it is a title or a comment over several columns.
  const isTitle = (line: string): boolean => {
    const words = line.split(first.delimiter).filter((word) => !/^#?\s*$/.test(word)).length;
    return (
      words === 0 ||
      (cells.length > 1 &&
        (first.delimiter === " " ? words !== cells.length : words === 1 && !line.startsWith(first.delimiter)))
    );
  };
  if (!text.split("\n", first.line - 1).every(isTitle)) return undefined;
  const position = cells.findIndex(isGeometry);
  const others = [...cells.keys()].filter((column) => cells[column] && column !== position);
  const numbers = others.filter((column) => /^[+-]?\.?\d[\d.,e+-]*$/i.test(cells[column]));
  const [weight, rival] = numbers.filter((column) => column > position);
  const name = others.find((column) => !numbers.includes(column));
  const headings = cells.map((_, column) => `column ${column + 1}`);
  headings[position] = h3IndexOf(cells[position]) ? "h3" : "wkt";
  if (name !== undefined) headings[name] = "name";
  const notices: string[] = [];
  if (weight !== undefined && rival === undefined) {
    headings[weight] = "weight";
    notices.push(
      `${path} has no header, so column ${weight + 1} is taken as the weights. For equal ones, add --set ${setting}.weight=none.`,
    );
  }
  return { ...tableUnder(headings, text, path, first, LIMITS.places), notices };
}

function noHeader(text: string, { path, setting }: Source): InputError {
  const isBare =
    firstRow(text, (cells) => cells.filter((cell) => /^[+-]?\d+[.,]\d+$/.test(cell)).length > 1)?.line === 1;
  const fix = isBare
    ? 'Which is which would be a guess, so add a first line that names the columns, such as "lon lat weight" for an XYZ file.'
    : `Give a header such as name,lat,lon,weight, or name the columns with --set ${setting}.latitude=HEADING ` +
      `--set ${setting}.longitude=HEADING.`;
  return new InputError(
    `${path} has no header that names a latitude and a longitude column; it begins ${excerpt(text)}. ${fix}`,
  );
}

export function csvSheet(text: string, source: Source): Sheet {
  const { path } = source;
  const table = findBareTable(text, source) ?? findPlacesTable(text, source);
  if (!table) throw noHeader(text, source);
  const { headings, rows: data } = joinHeaderRows(table, source);
  const namedWidth = headings.findLastIndex(Boolean) + 1;
  const rows = data.map(({ line, cells }, index) => {
    if (cells.length > headings.length && cells.slice(namedWidth).some(Boolean)) {
      throw new InputError(
        `${path}, line ${line}: ${cells.length} cells under a header of ${headings.length}. ` +
          `Put quotes around any value with ${JSON.stringify(table.delimiter)} in it, such as a name or a decimal comma.`,
      );
    }
    // A sum of latitudes can be a latitude.
    const isTotal = index === data.length - 1 && isTotalRow(cells);
    return { where: `line ${line}`, cells: isTotal ? [] : cells };
  });
  return locate(
    { headings, rows, decimalMark: table.delimiter === "," ? "." : undefined, notices: table.notices },
    source,
  );
}
