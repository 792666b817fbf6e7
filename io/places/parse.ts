import type { ColumnNames, IdColumn, PlaceFile } from "../../env/scenario/file-data.js";
import { LIMITS } from "../../env/scenario/limits.js";
import { counted, excerpt, printable } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { normaliseKey, tooMany } from "../table.js";
import { columnsFor } from "./columns.js";
import { csvSheet } from "./csv.js";
import { gridSheet, isGrid } from "./grid.js";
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

function areaNotices(rows: Required<SheetRow>[], path: string): string[] {
  const reachesKm = rows.flatMap(({ point }) => point.reachKm ?? []);
  if (reachesKm.length === 0) return [];
  const mostKm = Number(reachesKm.reduce((a, b) => Math.max(a, b)).toPrecision(2));
  return [
    `${path}: using the centres of ${counted(reachesKm.length, "area")}, whose corners lie up to ${mostKm} km away.`,
  ];
}

/** The columns by which a trace could name its users, with ids before names. */
function idColumnsOf({ headings, rows }: Sheet, nameColumn: number | undefined): IdColumn[] {
  const columns = new Set([
    ...columnsFor("id", headings).flat(),
    ...(nameColumn === undefined ? [] : [nameColumn]),
    ...columnsFor("name", headings).flat(),
  ]);
  const found = Array.from(columns, (column) => ({
    heading: headings[column],
    key: normaliseKey(headings[column]),
    ids: rows.map(({ cells }) => cells[column]),
  }));
  const cells = { heading: "h3", key: "h3", ids: rows.map(({ point }) => point?.h3) };
  return [...found, cells].filter(({ ids }) => ids.some(Boolean));
}

function sheetOf(text: string, source: Source): Sheet {
  const { path } = source;
  if (text.trim() === "")
    throw new InputError(`${path} is empty. Give CSV such as name,lat,lon, or GeoJSON points.`);
  if (/^\s*(?:\{|\[\s*(?:[[\]{]|null|"8\w{14}"))/.test(text.slice(0, 10_000))) return jsonSheet(text, source);
  if (isGrid(text)) return gridSheet(text, path);
  if (!/^\s*<[?!\w]/.test(text)) return csvSheet(text, source);
  if (/<(?:\w+:)?(?:kml|Placemark)[\s>]/.test(text)) return kmlSheet(text, path);
  throw new InputError(
    `${path} is XML or a web page, but not KML; it begins ${excerpt(text)}. Export it as CSV, GeoJSON or KML.`,
  );
}

export function placesSource(path: string, isWeighted: boolean, columns: ColumnNames = {}): Source {
  return { path, columns, setting: isWeighted ? "users.columns" : "protectedSites.columns" };
}

/** Places from a table, JSON, KML or a grid. Unless `isWeighted`, no column is taken as weights. */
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
      ).normalize(),
      weight: weights?.[index] ?? 1,
      row: indices[index],
      extra: extraOf(row, keys, sheet.decimalMark),
      ...(row.point.h3 && { h3: row.point.h3 }),
    }))
    .filter(({ weight }) => weight > 0 && weight < Infinity);
  const weighing = (test: (weight: number) => boolean): SheetRow[] =>
    located.filter((_, index) => test(weights?.[index] ?? 1));
  const allNotices = [
    ...sheet.notices,
    ...areaNotices(located, path),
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
    ...leftOut(
      weighing((weight) => weight === Infinity),
      `a no-data value in ${excerpt(heading)}`,
      path,
    ),
    ...leftOut(weighing(Number.isNaN), `no weight in ${excerpt(heading)}`, path),
  ];
  if (places.length > 0)
    return { places, rowCount: sheet.rows.length, idColumns: idColumnsOf(sheet, named), notices: allNotices };
  throw new InputError([`${path} has no usable row. Add at least one place.`, ...allNotices].join("\n"));
}
