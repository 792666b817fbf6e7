// Places in JSON: GeoJSON's features, or plain records in the shapes that services and data frames write.

import { LIMITS } from "../../env/scenario/limits.js";
import { h3IndexOf } from "../../env/scenario/places/h3.js";
import { isSettings, type Settings } from "../../env/scenario/settings.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { checkNesting } from "../../runtime/nesting.js";
import { frameRecords, parseLenientJson } from "../frames.js";
import { tooMany } from "../table.js";
import { lineFinder } from "../text.js";
import { columnsFor } from "./columns.js";
import { type Crs, fromCrs } from "./crs.js";
import { describedFields } from "./description.js";
import { declaredCrs, isFeature, pointsOf } from "./geojson.js";
import { readHeadings } from "./headings.js";
import { locate } from "./locate.js";
import { asCell } from "./shapes.js";
import { checkedPoint, type Sheet, type SheetRow, type Source, sheetOfRecords } from "./sheet.js";

type Fields = [key: string, value: string][];

function parseJson(text: string, path: string): unknown {
  checkNesting(text, path);
  try {
    return parseLenientJson(text);
  } catch (error) {
    try {
      // One record a line.
      return text.split("\n").flatMap((line) => (line.trim() ? [parseLenientJson(line)] : []));
    } catch {
      const { message } = error as SyntaxError;
      const offset = /position (\d+)/.exec(message)?.[1];
      const where = offset ? `, line ${lineFinder(text)(Number(offset))}` : "";
      throw new InputError(`${path}${where}: not valid JSON: ${excerpt(message, 120)}. Export it again.`);
    }
  }
}

/** Nested fields go by dotted paths, and a GeoJSON point among them becomes WKT. */
function fieldsOf(record: Settings, prefix = ""): Fields {
  return Object.entries(record).flatMap(([key, value]): Fields => {
    if (!isSettings(value)) {
      return [[prefix + key, Array.isArray(value) ? JSON.stringify(value) : String(value ?? "").trim()]];
    }
    const isPoint = value.type === "Point" && Array.isArray(value.coordinates) && !value.crs;
    return isPoint
      ? [[prefix + key, `POINT (${(value.coordinates as unknown[]).join(" ")})`]]
      : fieldsOf(value, `${prefix}${key}.`);
  });
}

function namesBothAxes(keys: unknown[]): boolean {
  return new Set(readHeadings(keys.map(String)).flatMap(({ axes }) => axes)).size === 2;
}

function namesPositions(keys: string[]): boolean {
  return namesBothAxes(keys) || columnsFor("h3", keys).length > 0;
}

/** H3 indexes alone, in a list or as the keys of their weights. */
function cellRecords(document: object): unknown[] | undefined {
  const pairs = Array.isArray(document) ? document.map((each) => [each].flat()) : Object.entries(document);
  const isCell = ([index, weight, more]: unknown[]): boolean =>
    typeof index === "string" &&
    h3IndexOf(index) !== undefined &&
    !(weight instanceof Object) &&
    more === undefined;
  return pairs.length > 0 && pairs.every(isCell) ? pairs.map(([h3, weight]) => ({ h3, weight })) : undefined;
}

/** The records of a document: a list, columns, records by name, a list inside a wrapper, or one record. */
function recordsOf(document: unknown, path: string): unknown[] {
  if (!(document instanceof Object)) return [];
  const label = (id: string): Settings => (/^\d+$/.test(id) ? {} : { id });
  const frame = isFeature(document)
    ? undefined
    : (frameRecords(document, namesPositions, label) ?? cellRecords(document));
  if (frame) return frame;
  if (Array.isArray(document)) {
    return document.flatMap((each) => (each?.type === "FeatureCollection" ? recordsOf(each, path) : [each]));
  }
  if (!isSettings(document)) return [];
  const { features } = document;
  if (Array.isArray(features)) return features;
  if (isFeature(document)) return [document];
  const entries = Object.entries(document);
  const nested = entries.filter(
    (entry): entry is [string, Settings] => typeof entry[1] === "object" && entry[1] !== null,
  );
  const lists = nested.map(([, value]) =>
    Array.isArray(value) && !value.some(isSettings) ? [] : recordsOf(value, path),
  );
  const isByName =
    nested.length === entries.length && nested.every(([, value], index) => lists[index][0] === value);
  if (isByName && nested.length > 1) return nested.map(([id, record]) => ({ id, ...record }));
  const isLocated = ([first]: unknown[]): boolean =>
    isFeature(first) || (isSettings(first) && namesBothAxes(fieldsOf(first).map(([key]) => key)));
  const inner = lists.filter((list, index) => list.length > 0 && list[0] !== nested[index][1]);
  const located = inner.filter(isLocated);
  if (located.length === 1) return located[0];
  if (located.length > 1) {
    const keys = located.map((list) => excerpt(nested[lists.indexOf(list)][0]));
    throw new InputError(
      `${path} has several lists of places, such as ${keys[0]} and ${keys[1]}. Keep one to a file.`,
    );
  }
  return inner.length > 0 && !isLocated([document])
    ? inner.reduce((a, b) => (b.length > a.length ? b : a))
    : [document];
}

/** The collection that declares a reference system may lie inside a wrapper. */
function holderOfCrs(value: unknown): unknown {
  if (!isSettings(value)) return undefined;
  return (value.crs ?? value.spatialReference) ? value : Object.values(value).map(holderOfCrs).find(Boolean);
}

function* featureRecords(
  features: unknown[],
  path: string,
  crs: Crs,
): Generator<[Omit<SheetRow, "cells">, Fields]> {
  for (const [index, value] of features.entries()) {
    const where = `feature ${index + 1}`;
    const feature = isSettings(value) ? value : { geometry: null };
    const { id, geometry, properties, ...own } = feature;
    const fields = fieldsOf({ id, ...(own.type === "Feature" || properties ? (properties as object) : own) });
    const [, description = ""] = fields.find(([key]) => /^description(?:\.value)?$/i.test(key)) ?? [];
    // Features that were converted from KML may still have their attributes in its table.
    if (/<t[dh]\b/i.test(description)) fields.unshift(...describedFields(description));
    const points = pointsOf(
      "geometry" in feature ? geometry : feature,
      `${path}, ${where}`,
      declaredCrs(feature, path, crs),
    );
    if (points.length === 0) yield [{ where }, fields];
    for (const point of points) yield [{ where, point: asCell(point, fields) }, fields];
  }
}

export function jsonSheet(text: string, source: Source): Sheet {
  const { path, columns } = source;
  const document = parseJson(text, path);
  const crs = declaredCrs(holderOfCrs(document), path);
  const records = recordsOf(document, path);
  if (records.length > LIMITS.places) throw tooMany(path, LIMITS.places, "point");
  if (records.length === 0 || (records.some(isFeature) && (columns.latitude ?? columns.longitude) == null)) {
    const sheet = sheetOfRecords(featureRecords(records, path, crs));
    // A table that was exported without geometries may still have its coordinates as properties.
    const isTable = !sheet.rows.some(({ point }) => point) && namesPositions(sheet.headings);
    return isTable ? locate(sheet, source) : { ...sheet, notices: crs.notices };
  }
  const rows = records.map((record, index): [{ where: string }, Fields] => [
    { where: `record ${index + 1}` },
    isSettings(record) ? fieldsOf(record) : [],
  ]);
  if (rows.every(([, fields]) => fields.length === 0)) {
    throw new InputError(
      `${path} is JSON but has no records with keys. Give GeoJSON, or a list such as [{"lat": 48.1, "lon": 11.5}].`,
    );
  }
  const sheet = locate({ ...sheetOfRecords(rows), notices: crs.notices }, source);
  for (const row of sheet.rows) {
    if (row.point && !row.point.h3)
      row.point = {
        ...row.point,
        ...checkedPoint(...fromCrs(crs, row.point.latDeg, row.point.lonDeg), path),
      };
  }
  return sheet;
}
