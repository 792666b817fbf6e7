// GeoJSON points and polygons (RFC 7946), with the "crs" member of its 2008 form.

import { isSettings, type Settings } from "../../env/scenario/settings.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { type Crs, fromCrs, readCrs, WGS84 } from "./crs.js";
import { readDegrees } from "./degrees.js";
import { AXES } from "./hemispheres.js";
import { isBlank } from "./numbers.js";
import { centreOf } from "./shapes.js";
import { checkedPoint, type Point } from "./sheet.js";

const TYPES = /^(?:Feature|(?:Multi)?(?:Point|LineString|Polygon)|GeometryCollection)$/;

/** A record's own "type" or "geometry", such as "gateway" or WKT, does not make it one. */
export function isFeature(value: unknown): boolean {
  if (!isSettings(value)) return false;
  if (isSettings(value.geometry) && "type" in value.geometry) return true;
  return (
    TYPES.test(`${value.type}`) &&
    ["geometry", "coordinates", "geometries", "properties"].some((key) => key in value)
  );
}

/** The system that an object declares, in GeoJSON's way or Esri's; else `outer`. */
export function declaredCrs(object: unknown, path: string, outer: Crs = WGS84): Crs {
  const crs = isSettings(object) ? (object.crs ?? object.spatialReference) : undefined;
  if (!crs) return outer;
  if (!isSettings(crs)) return readCrs(`${crs}`, path);
  const { name, code, href, wkid, wkt } = isSettings(crs.properties) ? crs.properties : crs;
  return readCrs(`${name ?? code ?? href ?? wkid ?? wkt ?? JSON.stringify(crs)}`, path);
}

function pointOf(position: unknown, at: string, crs: Crs): Point | undefined {
  if (!Array.isArray(position) || position.length === 1) {
    throw new InputError(`${at}: "coordinates" must be [longitude, latitude].`);
  }
  const texts = [position[1], position[0]].map((value) =>
    typeof value === "string" ? value.trim() : JSON.stringify(value),
  );
  if (texts.every((text) => isBlank(text))) return undefined;
  const [latitude, longitude] = AXES.map((axis, index) => {
    const degrees = readDegrees(texts[index], axis);
    if (degrees !== undefined) return degrees;
    throw new InputError(
      `${at}: the ${axis} ${excerpt(texts[index])} is unreadable. Give a number of degrees.`,
    );
  });
  return checkedPoint(...fromCrs(crs, latitude, longitude), at, "GeoJSON has the longitude first");
}

/** None for a feature with no location. */
export function pointsOf(geometry: unknown, at: string, outer: Crs): Point[] {
  if (geometry === null) return [];
  const { type, coordinates, geometries } = isSettings(geometry) ? geometry : ({} as Settings);
  const crs = declaredCrs(geometry, at, outer);
  if (type === "GeometryCollection" && Array.isArray(geometries)) {
    return geometries.flatMap((each) => pointsOf(each, at, crs));
  }
  if (type === "Polygon" || type === "MultiPolygon") {
    const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
    const polygons = (type === "Polygon" ? [coordinates] : listOf(coordinates)).map((polygon) =>
      listOf(polygon).map((ring) => listOf(ring).flatMap((position) => pointOf(position, at, crs) ?? [])),
    );
    return polygons.flat(2).length > 0 ? [centreOf(polygons, at)] : [];
  }
  if (type !== "Point" && type !== "MultiPoint") {
    const found = typeof type === "string" ? `is a ${excerpt(type)}` : "is missing";
    throw new InputError(`${at}: its geometry ${found}. Give a Point or a Polygon.`);
  }
  const positions = type === "MultiPoint" && Array.isArray(coordinates) ? coordinates : [coordinates];
  return positions.flatMap((position) => pointOf(position, at, crs) ?? []);
}
