import { InputError } from "../../../runtime/errors.js";
import type { GeoPoint } from "../../physics/geometry.js";
import { normaliseKey } from "../table.js";
import { counted, excerpt, printable } from "../text.js";
import { columnsFor } from "./columns.js";
import { csvSheet } from "./csv.js";
import { geoJsonSheet } from "./geojson.js";
import { type Axis, type DecimalMark, readDegrees, readNumber, wrapLongitudeDeg } from "./numbers.js";
import type { Sheet, SheetRow } from "./sheet.js";

export interface Place extends GeoPoint {
  name: string;
  /** Above zero; 1 in a file with no weights. */
  weight: number;
  /** The data row, from 0. Titles and empty rows do not count; rows that were left out do. */
  row: number;
  /** Its H3 index in lower-case hexadecimal, if the file gives places so. The position is that cell's centre. */
  h3?: string;
  /** The filled cells besides the coordinates, by `normaliseKey` of their headings, with decimal points. */
  extra: Record<string, string>;
}

export interface PlaceList {
  places: Place[];
  notices: string[];
}

const NO_VALUE = /^(|-|n\/?a|#n\/a|nan|null|none)$/i;
const MARKS = [".", ","] as const;

function coordinateDeg(row: SheetRow, axis: Axis, path: string): number {
  const text = row[axis];
  const degrees = readDegrees(text, axis);
  const [min, max] = axis === "latitude" ? [-90, 90] : [-180, 360];
  // Adding zero turns -0 into 0.
  if (degrees !== undefined && degrees >= min && degrees <= max) return degrees + 0;
  const at = `${path}, ${row.where}: the ${axis}`;
  if (degrees === undefined) {
    const example = axis === "latitude" ? "-33.9 or 33.9 S" : "-70.6 or 70.6 W";
    throw new InputError(
      `${at} ${text ? `${excerpt(text)} is unreadable` : "is empty"}. Write it as ${example}.`,
    );
  }
  const order = row.where.startsWith("feature") ? " (GeoJSON has the longitude first)" : "";
  const fix =
    Math.abs(degrees) <= 360 ? `Are latitude and longitude swapped${order}?` : "Give degrees in WGS 84.";
  throw new InputError(`${at} ${excerpt(text)} is outside ${min} to ${max}. ${fix}`);
}

/** The mark under which the whole column reads; if both or neither do, the file's. */
function columnMark(texts: string[], sheet: Sheet): DecimalMark | undefined {
  const fitting = MARKS.filter((mark) => texts.every((text) => readNumber(text, mark) !== undefined));
  return fitting.length === 1 ? fitting[0] : sheet.decimalMark;
}

/** [rows] NaN where the cell is blank. */
function readWeights(sheet: Sheet, rows: SheetRow[], column: number, path: string): number[] {
  const texts = rows.map(({ cells }) => cells[column] ?? "");
  const marked = texts.filter((text) => /[.,]/.test(text));
  const mark = columnMark(marked, sheet);
  return texts.map((text, index) => {
    if (NO_VALUE.test(text)) return Number.NaN;
    const readings = (mark ? [mark] : MARKS).map((each) => readNumber(text, each));
    const [weight, rival] = new Set(readings.filter((reading) => reading !== undefined));
    if (weight !== undefined && rival === undefined && weight < 1e100) return weight;
    const fault = rival === undefined ? "is not a usable number" : `could be ${weight} or ${rival}`;
    throw new InputError(
      `${path}, ${rows[index].where}: the weight ${excerpt(text)} in ${excerpt(sheet.headings[column])} ${fault}. ` +
        "Write a plain number, such as 1234.5.",
    );
  });
}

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

/** Those that could hold the weights, the best first. A column that is only likely to must hold numbers. */
function weightColumnsOf(headings: string[], rows: SheetRow[]): number[] {
  const isFilled = (column: number): boolean => rows.some(({ cells }) => !NO_VALUE.test(cells[column] ?? ""));
  const isNumeric = (column: number): boolean =>
    rows.some(({ cells }) => MARKS.some((mark) => readNumber(cells[column] ?? "", mark) !== undefined));
  const likely = columnsFor("likelyWeight", headings).flat().filter(isNumeric);
  return [...new Set([...columnsFor("weight", headings).flat(), ...likely])].filter(isFilled);
}

/** [rows] NaN where a row has none, with notices of the rows that their weight rules out. */
function weigh(sheet: Sheet, rows: SheetRow[], path: string): { weights?: number[]; notices: string[] } {
  const columns = weightColumnsOf(sheet.headings, rows);
  if (columns.length === 0) return { notices: [] };
  const weights = readWeights(sheet, rows, columns[0], path);
  const [used, ...unused] = columns.map((column) => excerpt(sheet.headings[column]));
  const isDoubtful = unused.length > 0 || !columnsFor("weight", sheet.headings).flat().includes(columns[0]);
  const rivals = unused.length > 0 ? `, not ${unused.join(" or ")}` : "";
  const notPositive = rows.filter((_, index) => weights[index] <= 0);
  const blank = rows.filter((_, index) => Number.isNaN(weights[index]));
  const notices = [
    ...(isDoubtful ? [`${path}: the weights are from ${used}${rivals}.`] : []),
    ...leftOut(notPositive, `a weight of zero or less in ${used}`, path),
    ...leftOut(blank, `no weight in ${used}`, path),
  ];
  return { weights, notices };
}

function sheetOf(text: string, path: string): Sheet {
  if (text.trim() === "") {
    throw new InputError(`${path} is empty. Give CSV such as name,lat,lon, or GeoJSON points.`);
  }
  return /^\s*(\[\s*)?\{|^\s*\[\s*\]/.test(text) ? geoJsonSheet(text, path) : csvSheet(text, path);
}

/** Places from CSV or GeoJSON. Unless `isWeighted`, no column is taken as weights. */
export function parsePlaces(text: string, path: string, isWeighted: boolean): PlaceList {
  const sheet = sheetOf(text, path);
  const isLocated = (row: SheetRow): boolean => !NO_VALUE.test(row.latitude) || !NO_VALUE.test(row.longitude);
  const located = sheet.rows.filter(isLocated);
  const unlocated = sheet.rows.filter((row) => !isLocated(row));
  const indices = sheet.rows.flatMap((row, index) => (isLocated(row) ? [index] : []));
  const nameColumns = columnsFor("name", sheet.headings).flat();
  const keys = sheet.headings.map(normaliseKey);
  const { weights, notices } = isWeighted ? weigh(sheet, located, path) : { notices: [] };
  const places = located
    .map((row, index) => ({
      latDeg: coordinateDeg(row, "latitude", path),
      lonDeg: wrapLongitudeDeg(coordinateDeg(row, "longitude", path)),
      name: printable(
        nameColumns.map((column) => row.cells[column]).find(Boolean) ?? `row ${indices[index]}`,
      ),
      weight: weights?.[index] ?? 1,
      row: indices[index],
      ...(row.h3 && { h3: row.h3 }),
      extra: extraOf(row, keys, sheet.decimalMark),
    }))
    .filter(({ weight }) => weight > 0);
  const allNotices = [...leftOut(unlocated, "no location", path), ...notices];
  if (places.length > 0) return { places, notices: allNotices };
  throw new InputError([`${path} has no usable row. Add at least one place.`, ...allNotices].join("\n"));
}
