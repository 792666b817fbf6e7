// A whole position in one cell: WKT, PostGIS's hexadecimal, an H3 index or a pair of coordinates.

import { h3Centre, h3IndexOf } from "../../env/scenario/places/h3.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { type Crs, fromCrs } from "./crs.js";
import { readAngle, readDegrees } from "./degrees.js";
import { type Axis, hemisphereOf } from "./hemispheres.js";
import { PLAIN } from "./numbers.js";
import { centreOf } from "./shapes.js";
import { checkedPoint, type Point } from "./sheet.js";

export const WKT =
  /^(?:SRID=(\d+);|<([^>]*)>)? ?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?(?:ZM|Z|M)? ?(\(.*|EMPTY)$/is;
export const WKB_POINT =
  /^(?:0x|\\x)?(0101000000|01010000[2A]0[\dA-F]{8}|0101000080)([\dA-F]{32})(?:[\dA-F]{16})?$/i;

/** `crsOf` gives a named system, or the file's own. */
export function geometryPoints(cell: string, at: string, crsOf: (name?: string) => Crs): Point[] {
  const pointAt = ([x, y]: number[], crs?: string): Point =>
    checkedPoint(...fromCrs(crsOf(crs), y, x), at, "WKT has the longitude first");
  const [, head, hex] = WKB_POINT.exec(cell) ?? [];
  if (hex) {
    const view = new DataView(
      Uint8Array.from((head + hex).match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)).buffer,
    );
    const start = head.length / 2;
    const srid = start > 5 ? `${view.getUint32(5, true)}` : undefined;
    return [pointAt([view.getFloat64(start, true), view.getFloat64(start + 8, true)], srid)];
  }
  const [, srid, uri, type, body] = WKT.exec(cell) ?? [];
  if (type && !/POINT|POLYGON/i.test(type)) {
    throw new InputError(`${at}: its geometry is a ${excerpt(type)}. Give a POINT or a POLYGON.`);
  }
  if (body?.toUpperCase() === "EMPTY") return [];
  const unreadable = (): InputError =>
    new InputError(`${at}: ${excerpt(cell)} is unreadable. Write it as POINT (11.5 48.1), longitude first.`);
  if (!body?.endsWith(")")) throw unreadable();
  const pointsIn = (list: string): Point[] =>
    list.split(",").map((text) => {
      const values = text.replace(/[()]/g, "").trim().split(/\s+/);
      if (values.length < 2 || !values.every((value) => PLAIN.test(value))) throw unreadable();
      const [first, second] = values.map(Number);
      // An EPSG system that is named by its address keeps its own order of axes, the latitude first.
      return pointAt(uri?.includes("EPSG") ? [second, first] : [first, second], srid ?? uri);
    });
  if (/POLYGON/i.test(type)) {
    if (!/\)\s*\)$/.test(body)) throw unreadable();
    const polygons = body.split(/\)\s*\)\s*,/).map((polygon) => polygon.split(/\)\s*,/).map(pointsIn));
    return [centreOf(polygons, at)];
  }
  if (body.includes(",") && !/MULTI/i.test(type)) throw unreadable();
  return pointsIn(body);
}

export function h3Point(cell: string, at: string): Point {
  const h3 = h3IndexOf(cell);
  const centre = h3 && h3Centre(h3);
  if (centre) return { latDeg: centre[0], lonDeg: centre[1], h3 };
  const fix = /e\+?\d\d$/i.test(cell)
    ? "A spreadsheet has rounded it; keep the column as text"
    : "Give one such as 85283473fffffff";
  throw new InputError(`${at}: ${excerpt(cell)} is no H3 index. ${fix}.`);
}

function isAngle(text: string): boolean {
  return readAngle(text, "latitude") !== undefined || readAngle(text, "longitude") !== undefined;
}

/** The two coordinates of "48.1, 11.5", "(48,1; 11,5)", "48°N 11°E" or "+48.1+011.5/". Nothing unless one split fits. */
export function splitPair(cell: string): [string, string] | undefined {
  if (cell.length > 120) return undefined;
  const text = cell
    .replace(/^geo:|^[([]\s*|\s*[)\]/]$/g, "")
    .replace(/^(-?\d+\.\d+, ?-?\d+\.\d+), ?-?[\d.]+$/, "$1");
  for (const divider of [
    /\s*[;|/]\s*/g,
    /\s*,\s+/g,
    /,/g,
    /\s+/g,
    /(?<=\d)(?=[+-])|(?<=[NS])(?=\d)|(?<=\d)(?=[EW]\d)/g,
  ]) {
    const splits = [...text.matchAll(divider)]
      .map(({ index, 0: gap }): [string, string] => [text.slice(0, index), text.slice(index + gap.length)])
      .filter((pair) => pair.every(isAngle));
    if (splits.length === 1) return splits[0];
  }
  return undefined;
}

/** The axis of a pair's first value, if its letters or its size show it. */
export function firstAxisOf([first, second]: [string, string]): Axis | undefined {
  const isLatitude = (text: string): boolean => Math.abs(readDegrees(text, "latitude") ?? 91) <= 90;
  if (isLatitude(first) !== isLatitude(second)) return isLatitude(first) ? "latitude" : "longitude";
  return hemisphereOf(first.replace(/\P{L}/gu, ""))?.axis;
}
