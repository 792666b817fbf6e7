import type { GeoPoint } from "../../env/physics/geometry.js";
import type { ColumnNames } from "../../env/scenario/file-data.js";
import { excerpt } from "../../env/scenario/text.js";
import { alternatives, InputError } from "../../runtime/errors.js";
import { normaliseKey } from "../table.js";
import { type DecimalMark, isBlank } from "./numbers.js";

export interface Source {
  path: string;
  columns: ColumnNames;
  /** The setting that holds `columns`, for messages. */
  setting: string;
}

export interface Point extends GeoPoint {
  h3?: string;
  /** If it is the centre of an area, how far the farthest corner lies. */
  reachKm?: number;
}

export interface SheetRow {
  /** "line 12" or "feature 3". */
  where: string;
  /** [headings], with holes where a value is absent. */
  cells: (string | undefined)[];
  /** Absent if the row has no location, or until its columns are read. */
  point?: Point;
}

/** A file of places as rows and columns, whatever its format. */
export interface Sheet {
  headings: string[];
  rows: SheetRow[];
  /** The mark that the file's form points to, for a number such as 1,234 that reads both ways. */
  decimalMark?: DecimalMark;
  notices: string[];
}

export function sheetOfRecords(
  records: Iterable<[row: Omit<SheetRow, "cells">, fields: [string, string][]]>,
): Sheet {
  const columns = new Map<string, number>();
  const rows = Array.from(records, ([row, fields]) => {
    const cells: string[] = [];
    for (const [key, value] of fields) {
      if (!columns.has(key)) columns.set(key, columns.size);
      cells[columns.get(key) as number] = value;
    }
    return { ...row, cells };
  });
  return { headings: [...columns.keys()], rows, decimalMark: ".", notices: [] };
}

export function indexOfHeading(headings: readonly string[], name: string): number {
  const exact = headings.indexOf(name);
  return exact >= 0 ? exact : headings.findIndex((heading) => normaliseKey(heading) === normaliseKey(name));
}

/** The column that the user has named for a role, if any. */
export function namedColumn(
  { headings }: Sheet,
  role: keyof ColumnNames,
  source: Source,
): number | undefined {
  const name = source.columns[role]?.toString();
  if (name === undefined) return undefined;
  const column = indexOfHeading(headings, name);
  if (column >= 0) return column;
  const known = alternatives(name, headings.filter(Boolean).slice(0, 50));
  throw new InputError(`${source.path} has no column ${excerpt(name)} (${source.setting}.${role}). ${known}`);
}

/** Whether a column has a value, and all its values pass a test. */
export function allCells({ rows }: Sheet, column: number, test: (cell: string) => boolean): boolean {
  const isEmpty = ({ cells }: SheetRow): boolean => isBlank(cells[column]);
  return rows.every((row) => isEmpty(row) || test(row.cells[column] as string)) && !rows.every(isEmpty);
}

/** A point with its ranges checked. `at` begins a message, and `order` says which value the format has first. */
export function checkedPoint(latDeg: number, lonDeg: number, at: string, order = ""): Point {
  const isLatitudeWrong = !(Math.abs(latDeg) <= 90);
  if (isLatitudeWrong || !(lonDeg >= -180 && lonDeg <= 360)) {
    const [axis, degrees, range] = isLatitudeWrong
      ? ["latitude", latDeg, "-90 to 90"]
      : ["longitude", lonDeg, "-180 to 360"];
    const fix =
      Math.abs(degrees) <= 360
        ? `Are latitude and longitude swapped${order && ` (${order})`}?`
        : "Give degrees in WGS 84.";
    throw new InputError(`${at}: the ${axis} "${degrees}" is outside ${range}. ${fix}`);
  }
  // Rounded, so that 350.1 gives exactly -9.9; adding zero turns -0 into 0.
  return { latDeg: latDeg + 0, lonDeg: lonDeg > 180 ? Number((lonDeg - 360).toFixed(12)) : lonDeg + 0 };
}
