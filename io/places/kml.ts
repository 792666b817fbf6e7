// KML's placemarks (OGC 12-007r2). Each is parsed alone, which keeps their order across folders and gives their lines.

import { isSettings, type Settings } from "../../env/scenario/settings.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { xmlElements } from "../xml.js";
import { PLAIN } from "./numbers.js";
import { checkedPoint, type Point, type Sheet, type SheetRow, sheetOfRecords } from "./sheet.js";

/** The elements of a name, at any depth. */
function descendants(node: unknown, name: string): unknown[] {
  if (typeof node !== "object" || node === null) return [];
  return Object.entries(node).flatMap(([key, child]) => (key === name ? child : descendants(child, name)));
}

function textOf(node: unknown): string {
  return String((isSettings(node) ? node["#text"] : node) ?? "").trim();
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

function* placemarks(text: string, path: string): Generator<[Omit<SheetRow, "cells">, [string, string][]]> {
  for (const { line, element, fault } of xmlElements(text, "Placemark", ["name"])) {
    const [where, at] = [`line ${line}`, `${path}, line ${line}`];
    if (!element) throw new InputError(`${at}: the placemark's XML is ${fault}. Export it again.`);
    const { name, ExtendedData } = (isSettings(element.Placemark) ? element.Placemark : {}) as Settings;
    const data = ["Data", "SimpleData"].flatMap((tag) => descendants(ExtendedData, tag)).filter(isSettings);
    const fields = data.map((each): [string, string] => [textOf(each["@_name"]), textOf(each.value ?? each)]);
    fields.push(["name", textOf(name)]);
    const positions = descendants(descendants(element, "Point"), "coordinates").map(textOf).filter(Boolean);
    if (positions.length === 0) yield [{ where }, fields];
    for (const position of positions) yield [{ where, point: pointOf(position, at) }, fields];
  }
}

export function kmlSheet(text: string, path: string): Sheet {
  const sheet = sheetOfRecords(placemarks(text, path));
  if (sheet.rows.some(({ point }) => point)) return sheet;
  const fix = /NetworkLink/.test(text)
    ? "It links to another file; download that one"
    : "Give pins, not paths or areas";
  throw new InputError(`${path} is KML with no placemark that is a point. ${fix}.`);
}
