import { InputError } from "../../../runtime/errors.js";
import { LIMITS } from "../limits.js";
import { findTable, normaliseKey, type Table, type TableRow } from "../table.js";
import { excerpt } from "../text.js";
import { columnsFor } from "./columns.js";
import { h3Centre, h3IndexOf } from "./h3.js";
import type { Axis, DecimalMark } from "./numbers.js";
import type { Sheet, SheetRow } from "./sheet.js";

const UNIT = /^[[(]?(-|°|dd|(decimal )?deg(rees?)?)[ _]?(N|E|north|east)?[\])]?$/i;
const HEMISPHERE_HEADING = /^$|ns$|ew$|north|east|hem|dir|ref|card/;
const TOTAL = /^(grand )?(totals?|sum|summe|gesamt|average|mean):?$/i;

function isHeader(cells: string[]): boolean {
  return columnsFor("latitude", cells).length > 0 && columnsFor("longitude", cells).length > 0;
}

function coordinateColumn({ header }: Table, axis: Axis, path: string): number {
  const [[column, rival]] = columnsFor(axis, header.cells);
  if (rival === undefined) return column;
  const both = `${excerpt(header.cells[column])} and ${excerpt(header.cells[rival])}`;
  throw new InputError(`${path}, line ${header.line}: both ${both} could be the ${axis}. Rename one.`);
}

function decimalMarkOf(rows: SheetRow[], delimiter: string): DecimalMark | undefined {
  const marks = ([".", ","] as const).filter((mark) =>
    rows.some(({ latitude, longitude }) => latitude.includes(mark) || longitude.includes(mark)),
  );
  if (marks.length === 0 && delimiter === ",") return ".";
  return marks.length === 1 ? marks[0] : undefined;
}

/** Reads a coordinate, with its hemisphere if the next column holds nothing but N and S, or E and W. */
function coordinateReader(
  header: TableRow,
  rows: TableRow[],
  column: number,
  letters: RegExp,
): (cells: string[]) => string {
  const isSplit =
    HEMISPHERE_HEADING.test(normaliseKey(header.cells[column + 1] ?? "")) &&
    rows.every(({ cells }) => !cells[column] || letters.test(cells[column + 1]));
  return (cells) =>
    isSplit && cells[column] ? `${cells[column]} ${cells[column + 1]}` : (cells[column] ?? "");
}

function h3Sheet({ header, rows, delimiter }: Table, path: string): Sheet {
  const [[column]] = columnsFor("h3", header.cells);
  const others = (cells: string[]): string[] => cells.filter((_, index) => index !== column);
  return {
    headings: others(header.cells),
    decimalMark: decimalMarkOf([], delimiter),
    rows: rows.map(({ line, cells }) => {
      const h3 = h3IndexOf(cells[column] ?? "");
      const centre = h3 && h3Centre(h3);
      if (!centre)
        throw new InputError(`${path}, line ${line}: ${excerpt(cells[column] ?? "")} is no H3 cell.`);
      return {
        where: `line ${line}`,
        latitude: `${centre[0]}`,
        longitude: `${centre[1]}`,
        h3,
        cells: others(cells),
      };
    }),
  };
}

export function csvSheet(text: string, path: string): Sheet {
  const table = findTable(text, path, isHeader, LIMITS.places);
  if (!table) {
    const cells = findTable(text, path, (cells) => columnsFor("h3", cells).length > 0, LIMITS.places);
    if (cells) return h3Sheet(cells, path);
    throw new InputError(
      `${path} has no header that names a latitude and a longitude column; it begins ${excerpt(text)}. ` +
        "Give CSV with a header such as name,lat,lon,weight, or GeoJSON points.",
    );
  }
  const { header, delimiter } = table;
  const latitude = coordinateColumn(table, "latitude", path);
  const longitude = coordinateColumn(table, "longitude", path);
  const [first] = table.rows;
  const hasUnits = first && UNIT.test(first.cells[latitude]) && UNIT.test(first.cells[longitude]);
  const data = table.rows.slice(hasUnits ? 1 : 0);
  const latitudeOf = coordinateReader(header, data, latitude, /^(N|S|north|south)$/i);
  const longitudeOf = coordinateReader(header, data, longitude, /^(E|W|east|west)$/i);
  const namedWidth = header.cells.findLastIndex(Boolean) + 1;
  const others = (cells: string[]): string[] =>
    cells.filter((_, column) => column !== latitude && column !== longitude);
  const rows = data.map(({ line, cells }, index) => {
    if (cells.length > header.cells.length && cells.slice(namedWidth).some(Boolean)) {
      throw new InputError(
        `${path}, line ${line}: ${cells.length} cells under a header of ${header.cells.length}. ` +
          `Put quotes around any value with ${JSON.stringify(delimiter)} in it, such as a name or a decimal comma.`,
      );
    }
    // A sum of latitudes can be a latitude.
    const isTotal = index === data.length - 1 && TOTAL.test(cells.find(Boolean) ?? "");
    return {
      where: `line ${line}`,
      latitude: isTotal ? "" : latitudeOf(cells),
      longitude: isTotal ? "" : longitudeOf(cells),
      cells: others(cells),
    };
  });
  return { headings: others(header.cells), rows, decimalMark: decimalMarkOf(rows, delimiter) };
}
