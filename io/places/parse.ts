import type { ColumnNames, PlaceFile } from "../../env/scenario/file-data.js";
import { LIMITS } from "../../env/scenario/limits.js";
import { counted, excerpt, printable } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { normaliseKey, tooMany } from "../table.js";
import { columnsFor } from "./columns.js";
import { csvSheet } from "./csv.js";
import { jsonSheet } from "./json.js";
import { kmlSheet } from "./kml.js";
import type { DecimalMark } from "./numbers.js";
import { namedColumn, type Sheet, type SheetRow, type Source } from "./sheet.js";
import { type Weights, weigh } from "./weights.js";

function leftOut(rows: SheetRow[], why: string, path: string): string[] {
  if (rows.length === 0) return [];
  const some = rows.slice(0, 10).map(({ where }) => where);
  if (rows.length > some.length) some.push("...");
  return [`${path}: left out ${counted(rows.length, "row")} with ${why} (${some.join(", ")}).`];
}

function extraOf({ cells }: SheetRow, keys: string[], mark: DecimalMark | undefined): Record<string, string> {
  const extra: Record<string, string> = {};
  cells.forEach((cell, column) => {
    if (cell && keys[column])
      extra[keys[column]] = mark === "." ? cell : cell.replace(/^(-?\d+),(\d+)$/, "$1.$2");
  });
  return extra;
}

function sheetOf(text: string, source: Source): Sheet {
  const { path } = source;
  if (text.trim() === "")
    throw new InputError(`${path} is empty. Give CSV such as name,lat,lon, or GeoJSON points.`);
  if (/^\s*(?:\{|\[\s*(?:[[\]{]|null))/.test(text.slice(0, 10_000))) return jsonSheet(text, source);
  if (!/^\s*<[?!\w]/.test(text)) return csvSheet(text, source);
  if (/<(?:\w+:)?(?:kml|Placemark)[\s>]/.test(text)) return kmlSheet(text, path);
  throw new InputError(
    `${path} is XML or a web page, but not KML; it begins ${excerpt(text)}. Export it as CSV, GeoJSON or KML.`,
  );
}

export function placesSource(path: string, isWeighted: boolean, columns: ColumnNames = {}): Source {
  return { path, columns, setting: isWeighted ? "users.columns" : "protectedSites.columns" };
}

/** Places from a table, JSON or KML. Unless `isWeighted`, no column is taken as weights. */
export function parsePlaces(
  text: string,
  path: string,
  isWeighted: boolean,
  columns?: ColumnNames,
): PlaceFile {
  const source = placesSource(path, isWeighted, columns);
  const sheet = sheetOf(text, source);
  if (sheet.rows.length > LIMITS.places) throw tooMany(path, LIMITS.places, "point");
  const indices = [...sheet.rows.keys()].filter((index) => sheet.rows[index].point);
  const located = indices.map((index) => sheet.rows[index] as Required<SheetRow>);
  const named = namedColumn(sheet, "name", source);
  const nameColumns = named === undefined ? columnsFor("name", sheet.headings).flat() : [named];
  const keys = sheet.headings.map(normaliseKey);
  const {
    heading = "",
    weights,
    notices,
  }: Weights = isWeighted ? weigh({ ...sheet, rows: located }, source) : { notices: [] };
  const places = located
    .map((row, index) => ({
      latDeg: row.point.latDeg,
      lonDeg: row.point.lonDeg,
      name: printable(
        nameColumns.map((column) => row.cells[column]).find(Boolean) ?? `row ${indices[index]}`,
      ),
      weight: weights?.[index] ?? 1,
      row: indices[index],
      extra: extraOf(row, keys, sheet.decimalMark),
      ...(row.point.h3 && { h3: row.point.h3 }),
    }))
    .filter(({ weight }) => weight > 0);
  const weighing = (test: (weight: number) => boolean): SheetRow[] =>
    located.filter((_, index) => test(weights?.[index] ?? 1));
  const allNotices = [
    ...sheet.notices,
    ...leftOut(
      sheet.rows.filter(({ point }) => !point),
      "no location",
      path,
    ),
    ...notices,
    ...leftOut(
      weighing((weight) => weight <= 0),
      `a weight of zero or less in ${excerpt(heading)}`,
      path,
    ),
    ...leftOut(weighing(Number.isNaN), `no weight in ${excerpt(heading)}`, path),
  ];
  if (places.length > 0) return { places, rowCount: sheet.rows.length, notices: allNotices };
  throw new InputError([`${path} has no usable row. Add at least one place.`, ...allNotices].join("\n"));
}
