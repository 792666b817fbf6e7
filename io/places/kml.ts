// KML's placemarks (OGC 12-007r2). Each is parsed alone, which keeps their order across folders and gives their lines.

import { LIMITS } from "../../env/scenario/limits.js";
import { isSettings, type Settings } from "../../env/scenario/settings.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { normaliseKey, tooMany } from "../table.js";
import { hasMoreThan, xmlElements } from "../xml.js";
import { describedFields } from "./description.js";
import { PLAIN } from "./numbers.js";
import { asCell, centreOf } from "./shapes.js";
import { checkedPoint, type Point, type Sheet, type SheetRow, sheetOfRecords } from "./sheet.js";

type Fields = [name: string, value: string][];

/** The elements of a name, at any depth. */
function descendants(node: unknown, name: string): unknown[] {
  if (typeof node !== "object" || node === null) return [];
  return Object.entries(node).flatMap(([key, child]) => (key === name ? child : descendants(child, name)));
}

function textOf(node: unknown): string {
  return String((isSettings(node) ? node["#text"] : node) ?? "").trim();
}

/** A description's markup, which a careless writer leaves unescaped. */
function htmlOf(node: unknown, tag = "p"): string {
  if (Array.isArray(node)) return node.map((each) => htmlOf(each, tag)).join("");
  const inner = isSettings(node)
    ? Object.entries(node)
        .map(([key, child]) => htmlOf(child, key))
        .join("")
    : textOf(node);
  return tag === "#text" ? inner : `<${tag}>${inner}</${tag}>`;
}

function pointOf(text: string, at: string): Point {
  const values = text.split(",").map((value) => value.trim());
  if (
    values.length < 2 ||
    values.length > 3 ||
    !values.slice(0, 2).every((value) => PLAIN.test(value)) ||
    /\s/.test(values[2] ?? "")
  ) {
    throw new InputError(
      `${at}: the coordinates ${excerpt(text)} are unreadable. Write them as 11.5,48.1, longitude first.`,
    );
  }
  return checkedPoint(Number(values[1]), Number(values[0]), at, "KML has the longitude first");
}

/** The elements that hold only text, under their own tags. */
function leavesOf(node: unknown): Fields {
  return Object.entries(isSettings(node) ? node : {}).flatMap(([tag, child]): Fields => {
    if (/^(?:Data|SchemaData|[@#].*)$/.test(tag)) return [];
    return typeof child === "string" ? [[tag, child]] : leavesOf(child);
  });
}

/** Of two fields with one name, the later is used. */
function fieldsOf({ name, description, ExtendedData }: Settings): Fields {
  const data = ["Data", "SimpleData"].flatMap((tag) => descendants(ExtendedData, tag)).filter(isSettings);
  const own: Fields = [
    ...leavesOf(ExtendedData),
    ...data.map((each): Fields[number] => [textOf(each["@_name"]), textOf(each.value ?? each)]),
    ["name", textOf(name)],
  ];
  const given = new Set(own.filter(([, value]) => value).map(([key]) => normaliseKey(key)));
  const described = describedFields(htmlOf(description)).filter(([key]) => !given.has(normaliseKey(key)));
  return [...own, ...described];
}

function areaOf(placemark: unknown, at: string): Point[] {
  const polygons = descendants(placemark, "Polygon").map((polygon) =>
    ["outerBoundaryIs", "innerBoundaryIs"]
      .flatMap((tag) => descendants(descendants(polygon, tag), "coordinates"))
      .map((ring) =>
        (
          textOf(ring)
            .replace(/\s*,\s*/g, ",")
            .match(/\S+/g) ?? []
        ).map((text) => pointOf(text, at)),
      ),
  );
  return polygons.flat(2).length > 0 ? [centreOf(polygons, at)] : [];
}

export function kmlSheet(text: string, path: string): Sheet {
  if (["Placemark", "Point"].some((tag) => hasMoreThan(LIMITS.places, text, tag))) {
    throw tooMany(path, LIMITS.places, "point");
  }
  // Beside pins, an area is an outline and no place.
  const hasPins = hasMoreThan(0, text, "Point");
  let unread: string | undefined;
  function* placemarks(): Generator<[Omit<SheetRow, "cells">, Fields]> {
    for (const { line, element, fault } of xmlElements(text, "Placemark", ["name"])) {
      const [where, at] = [`line ${line}`, `${path}, line ${line}`];
      if (!element) throw new InputError(`${at}: the placemark's XML is ${fault}. Export it again.`);
      const placemark = isSettings(element.Placemark) ? element.Placemark : {};
      const fields = fieldsOf(placemark);
      const words = fields.length === 1 ? htmlOf(placemark.description).replace(/<[^<>]*>/g, " ") : "";
      if (/\d/.test(words)) unread ??= `${at}: descriptions such as ${excerpt(words)} are unused`;
      const positions = descendants(descendants(element, "Point"), "coordinates").map(textOf).filter(Boolean);
      const points = hasPins ? positions.map((position) => pointOf(position, at)) : areaOf(placemark, at);
      if (points.length === 0) yield [{ where }, fields];
      for (const point of points) yield [{ where, point: asCell(point, fields) }, fields];
    }
  }
  const sheet = sheetOfRecords(placemarks());
  if (unread) sheet.notices.push(`${unread}. For weights, write lines such as "demand: 5" in them.`);
  if (sheet.rows.some(({ point }) => point)) return sheet;
  const fix = /NetworkLink/.test(text)
    ? "It links to another file; download that one"
    : "Give pins, not paths";
  throw new InputError(`${path} is KML with no placemark that is a point or an area. ${fix}.`);
}
