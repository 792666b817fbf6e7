// GeoJSON points (RFC 7946).
import { InputError } from "../../../runtime/errors.js";
import { LIMITS } from "../limits.js";
import { isSettings, type Settings } from "../settings.js";
import { tooMany } from "../table.js";
import { excerpt, lineFinder } from "../text.js";
import type { Sheet, SheetRow } from "./sheet.js";

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const offset = /position (\d+)/.exec(message)?.[1];
    const where = offset ? `, line ${lineFinder(text)(Number(offset))}` : "";
    throw new InputError(
      `${path}${where}: not valid JSON: ${excerpt(message, 120)}. Export it again as GeoJSON.`,
    );
  }
}

function featuresOf(document: unknown, path: string): unknown[] {
  if (Array.isArray(document)) return document;
  const { features, type, crs } = document as Settings;
  if (crs && !/CRS84|\b(4326|4258|4269|4979)\b/i.test(JSON.stringify(crs))) {
    throw new InputError(`${path}: "crs" is not longitude and latitude. Export it in WGS 84 (EPSG:4326).`);
  }
  if (Array.isArray(features)) return features;
  if (typeof type === "string" && type !== "FeatureCollection") return [document];
  throw new InputError(
    `${path} is JSON but not GeoJSON: it has no list of "features". Give GeoJSON points or CSV.`,
  );
}

/** Each is [longitude, latitude]. A feature with no location has one blank position. */
function positionsOf(feature: Settings, at: string): unknown[][] {
  const geometry = "geometry" in feature ? feature.geometry : feature;
  if (geometry === null) return [["", ""]];
  const { type, coordinates } = isSettings(geometry) ? geometry : ({} as Settings);
  if (type !== "Point" && type !== "MultiPoint") {
    const found = typeof type === "string" ? `is a ${excerpt(type)}` : "is missing";
    throw new InputError(
      `${at}: its geometry ${found}. Give a Point or a MultiPoint, such as a shape's centroid.`,
    );
  }
  const positions = type === "Point" ? [coordinates] : coordinates;
  const isPosition = (position: unknown): boolean => Array.isArray(position) && position.length >= 2;
  if (Array.isArray(positions) && positions.every(isPosition)) return positions;
  throw new InputError(`${at}: "coordinates" must be [longitude, latitude].`);
}

function cellOf(value: unknown): string {
  if (value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value).trim();
}

export function geoJsonSheet(text: string, path: string): Sheet {
  const columns = new Map<string, number>();
  const rows: SheetRow[] = [];
  for (const [index, value] of featuresOf(parseJson(text, path), path).entries()) {
    const where = `feature ${index + 1}`;
    const feature = isSettings(value) ? value : {};
    const properties = {
      ...(feature.id === undefined ? {} : { id: feature.id }),
      ...(feature.properties as object),
    };
    const cells: string[] = [];
    for (const [key, property] of Object.entries(properties)) {
      const column = columns.get(key) ?? columns.size;
      columns.set(key, column);
      cells[column] = cellOf(property);
    }
    for (const [longitude, latitude] of positionsOf(feature, `${path}, ${where}`)) {
      rows.push({ where, latitude: cellOf(latitude), longitude: cellOf(longitude), cells });
      if (rows.length > LIMITS.places) throw tooMany(path, LIMITS.places, "point");
    }
  }
  return { headings: [...columns.keys()], rows, decimalMark: "." };
}
