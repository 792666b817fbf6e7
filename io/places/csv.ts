import { LIMITS } from "../../env/scenario/limits.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { findTable, isTotalRow, isUnitsRow, type Table } from "../table.js";
import { columnsFor } from "./columns.js";
import { isDegreesOf, readHeadings } from "./headings.js";
import { AXES } from "./hemispheres.js";
import { locate } from "./locate.js";
import { indexOfHeading, type Sheet, type Source } from "./sheet.js";

const VALUE = /^[+-]?\d+[.,]\d+$|\d[°度] ?\d|POINT ?Z?M? ?(?:\(|EMPTY)|^8[\da-f]{13}f$|^0101000/i;
/** But for a year. */
const NUMBER = /^(?!(?:19|20)\d\d$)[[(+-]*\d/;
/** A cell in the second row of a header, under a coordinate. */
const UNIT =
  /^[[(]?(?:-|°|d|dd|dms|(?:decimal )?(?:deg(?:rees?)?|grad|grados)|rad(?:ians?)?)?[ _]?(?:[NSEW]|north|south|east|west)?[\])]?$/i;

/** Tests of a header, from the surest. The later ones find a table whose values, or faults, will say more. */
function headerTests(text: string, { columns }: Source): ((cells: string[]) => boolean)[] {
  const countAxes = (cells: string[], maxRank: number): number => {
    const headings = readHeadings(cells).filter(({ rank }) => rank <= maxRank);
    return AXES.filter((axis) =>
      columns[axis] == null
        ? headings.some((heading) => isDegreesOf(axis, heading))
        : indexOfHeading(cells, `${columns[axis]}`) >= 0,
    ).length;
  };
  const hasGeometries = /POINT ?Z?M? ?\(|\b8[\da-f]{13}f\b|\b0101000/i.test(text.slice(0, 100_000));
  const weakTests = [
    (cells: string[]): boolean => countAxes(cells, 4) === 2,
    (cells: string[]): boolean =>
      columnsFor("h3", cells).length + columnsFor("position", cells).length > 0 ||
      readHeadings(cells).some(({ axes, rank }) => axes.length === 2 && rank < 2),
    (cells: string[]): boolean => hasGeometries && cells.slice(1).every(Boolean) && !/[,;|\t]/.test(cells[0]),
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
  } catch {
    return false;
  }
}

function findPlacesTable(text: string, source: Source): Table | undefined {
  for (const isHeader of headerTests(text, source)) {
    const table = findTable(text, source.path, isHeader, LIMITS.places);
    if (table) return table;
  }
  return undefined;
}

/** Joins a second row of units or parts to the header, where "Latitude" may span "Deg", "Min" and "Sec". */
function withSubheadings({ header, rows }: Table): { headings: string[]; rows: Table["rows"] } {
  const below = rows[0]?.cells ?? [];
  const read = readHeadings(header.cells);
  const units = read.flatMap(({ axes, rank }, column) =>
    axes.length === 1 && (rank < 3 || below[column]) ? [below[column] ?? ""] : [],
  );
  if (
    units.filter((unit) => unit && UNIT.test(unit)).length < 2 ||
    below.some((cell) => /^-?[\d.,]+$/.test(cell))
  ) {
    return { headings: header.cells, rows: rows.slice(isUnitsRow(below) ? 1 : 0) };
  }
  let span = "";
  const headings = Array.from({ length: Math.max(header.cells.length, below.length) }, (_, column) => {
    const [top = "", unit = ""] = [header.cells[column], below[column]];
    if (top) span = read[column].axes.length === 1 ? top : "";
    const [{ qualifier }] = readHeadings([unit]);
    return span && unit && !qualifier ? `${span} ${unit}` : top || unit;
  });
  return { headings, rows: rows.slice(1) };
}

export function csvSheet(text: string, source: Source): Sheet {
  const { path, setting } = source;
  const table = findPlacesTable(text, source);
  if (!table) {
    throw new InputError(
      `${path} has no header that names a latitude and a longitude column; it begins ${excerpt(text)}. ` +
        `Give a header such as name,lat,lon,weight, or name the columns with --set ${setting}.latitude=HEADING ` +
        `--set ${setting}.longitude=HEADING.`,
    );
  }
  const { headings, rows: data } = withSubheadings(table);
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
    { headings, rows, decimalMark: table.delimiter === "," ? "." : undefined, notices: [] },
    source,
  );
}
