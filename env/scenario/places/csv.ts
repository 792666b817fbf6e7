import { InputError } from "../../core/errors.js";
import { LIMITS } from "../limits.js";
import { findTable, type Table } from "../table.js";
import { excerpt } from "../text.js";
import { columnsFor } from "./columns.js";
import type { Axis, DecimalMark } from "./numbers.js";
import type { Sheet, SheetRow } from "./sheet.js";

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

export function csvSheet(text: string, path: string): Sheet {
  const table = findTable(text, path, isHeader, LIMITS.places);
  if (!table) {
    throw new InputError(
      `${path} has no header that names a latitude and a longitude column; it begins ${excerpt(text)}. ` +
        "Give CSV with a header such as name,lat,lon,weight, or GeoJSON points.",
    );
  }
  const latitude = coordinateColumn(table, "latitude", path);
  const longitude = coordinateColumn(table, "longitude", path);
  const width = table.header.cells.length;
  const others = (cells: string[]): string[] =>
    cells.filter((_, column) => column !== latitude && column !== longitude);
  const rows = table.rows.map(({ line, cells }) => {
    if (cells.slice(width).some(Boolean)) {
      throw new InputError(
        `${path}, line ${line}: ${cells.length} cells under a header of ${width}. ` +
          `Put quotes around any value with ${JSON.stringify(table.delimiter)} in it, such as a name or a decimal comma.`,
      );
    }
    return {
      where: `line ${line}`,
      latitude: cells[latitude] ?? "",
      longitude: cells[longitude] ?? "",
      cells: others(cells),
    };
  });
  return { headings: others(table.header.cells), rows, decimalMark: decimalMarkOf(rows, table.delimiter) };
}
