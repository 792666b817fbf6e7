// The cells of an .xlsx workbook (ECMA-376, part 1, chapter 18). Only filled cells are kept, so a far one costs
// nothing. They are scanned, not parsed into a tree, as a sheet may have millions.
import { xmlElements } from "../xml.js";

export interface Cell {
  /** From 0. */
  column: number;
  value: string | number;
  isFormula: boolean;
  /** Why the value is missing. */
  fault?: "unsaved" | "error";
}

export interface Worksheet {
  name: string;
  isHidden: boolean;
  /** Whether the program that wrote it left its formulas to be worked out on opening. */
  awaitsCalculation: boolean;
  /** Those with a filled cell. `line` is the row's number, from 1. */
  rows: { line: number; isHidden: boolean; cells: Cell[] }[];
}

type Attributes = Record<string, string | undefined>;

const ENTITIES: Attributes = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const BUILT_IN_DATE_FORMAT = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;
const MS_PER_DAY = 86_400_000;
const MAX_LINE = 1_048_576;

/** Matches an element, and gives its attributes and its content. None of the tags that it is used for nests. */
function element(tag: string, flags = "gs"): RegExp {
  const name = String.raw`(?:\w+:)?${tag}`;
  return new RegExp(String.raw`<${name}(\s[^<>]*?)?(?:/>|>(.*?)(?:</${name}\s*>|$))`, flags);
}

function attribute(name: string): (attributes?: string) => string | undefined {
  const pattern = new RegExp(String.raw`\s${name}\s*=\s*["']([^"']*)`);
  return (attributes = "") => pattern.exec(attributes)?.[1];
}

const [ROW, CELL, TEXT, PHONETIC, STRING] = ["row", "c", "t", "rPh", "si"].map((tag) => element(tag));
const [VALUE, FORMULA] = ["v", "f"].map((tag) => element(tag, "s"));
const [addressOf, typeOf, styleOf, hiddenOf] = ["r", "t", "s", "hidden"].map(attribute);

function isTrue(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

function unescaped(text: string): string {
  return text.replace(
    /<!\[CDATA\[(.*?)\]\]>|&(\w+);|&#(x[\da-f]{1,5}|\d{1,6});|_(x[\da-f]{4})_/gis,
    (whole, data?: string, name?: string, code?: string, unit?: string) =>
      data ?? (name ? (ENTITIES[name] ?? whole) : String.fromCodePoint(Number(`0${code ?? unit}`))),
  );
}

/** A string's runs, without their readings in kana. */
function textOf(xml: string): string {
  return Array.from(xml.replace(PHONETIC, "").matchAll(TEXT), ([, , run = ""]) => unescaped(run)).join("");
}

function attributesOf(xml: string, tag: string, names: string[]): Attributes[] {
  return Array.from(xmlElements(xml, tag, names), ({ element }) => {
    const found = (element?.[tag] ?? {}) as Attributes;
    return Object.fromEntries(names.map((name) => [name, found[`@_${name}`]]));
  });
}

/** [styles] whether each shows its number as a date or a time. */
function dateStyles(xml: string): boolean[] {
  const formats = attributesOf(xml, "numFmt", ["numFmtId", "formatCode"]);
  const codes = new Map(formats.map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  return attributesOf(element("cellXfs", "s").exec(xml)?.[2] ?? "", "xf", ["numFmtId"]).map(
    ({ numFmtId }) => {
      const code = codes.get(numFmtId)?.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|General/gi, "");
      return code === undefined
        ? BUILT_IN_DATE_FORMAT.test(`${numFmtId}`)
        : /^[^#?]*[dmyhs]/i.test(code) && !/^0/.test(code);
    },
  );
}

/** "AB12" is column 27. */
function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; at < 3 && address[at] >= "A"; at++) column = 26 * column + (address.charCodeAt(at) & 31);
  return column - 1;
}

/** Sheets that hold only a chart have no cells, and are left out. `part` gives a file of the archive as text. */
export function* worksheets(part: (name: string) => string): Generator<Worksheet> {
  const book = part("xl/workbook.xml");
  const links = attributesOf(part("xl/_rels/workbook.xml.rels"), "Relationship", ["Id", "Type", "Target"]);
  const linked = ({ Target = "" }: Attributes = {}): string =>
    part(Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
  const ofType = (type: string): string => linked(links.find(({ Type }) => Type?.endsWith(`/${type}`)));
  const strings = Array.from(ofType("sharedStrings").matchAll(STRING), ([, , xml = ""]) => textOf(xml));
  const isDate = dateStyles(ofType("styles"));
  const [{ date1904 } = {} as Attributes] = attributesOf(book, "workbookPr", ["date1904"]);
  const dayZeroMs = isTrue(date1904) ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const [calculation] = attributesOf(book, "calcPr", ["fullCalcOnLoad"]);

  function cellOf(column: number, attributes: string | undefined, xml: string): Cell {
    const [type = "n", saved = ""] = [typeOf(attributes), VALUE.exec(xml)?.[2]?.trim()];
    const cell: Cell = { column, value: "", isFormula: FORMULA.test(xml) };
    if (type === "inlineStr") cell.value = textOf(xml).trim();
    else if (type === "e") cell.fault = "error";
    else if (saved === "")
      cell.fault = cell.isFormula && (type !== "str" || !VALUE.test(xml)) ? "unsaved" : undefined;
    else if (type === "s") cell.value = strings[Number(saved)]?.trim() ?? "";
    else if (type === "b") cell.value = String(isTrue(saved));
    else if (type !== "n" || Number.isNaN(Number(saved))) cell.value = unescaped(saved);
    else if (!isDate[Number(styleOf(attributes))]) cell.value = Number(saved);
    else cell.value = new Date(dayZeroMs + Math.round(Number(saved) * MS_PER_DAY)).toJSON() ?? saved;
    return cell;
  }

  for (const { name = "", state, id } of attributesOf(book, "sheet", ["name", "state", "id"])) {
    const link = links.find(({ Id }) => Id === id);
    if (!link?.Type?.endsWith("/worksheet")) continue;
    const xml = linked(link);
    if (!/<\/(?:\w+:)?worksheet\s*>\s*$|^(?:<\?[^>]*>\s*)?<[^>]*\/>\s*$/.test(xml.slice(-2000))) {
      throw new SyntaxError(`its sheet ${name} is missing or cut short`);
    }
    const rows: Worksheet["rows"] = [];
    let line = 0;
    for (const [, attributes, content = ""] of xml.matchAll(ROW)) {
      line = Number(addressOf(attributes) ?? line + 1);
      if (!(line >= 1 && line <= MAX_LINE)) throw new SyntaxError(`its sheet ${name} has a row ${line}`);
      const cells: Cell[] = [];
      let column = -1;
      for (const [, cellAttributes, cellXml] of content.matchAll(CELL)) {
        const address = addressOf(cellAttributes);
        column = address ? columnOf(address) : column + 1;
        const cell = cellXml ? cellOf(column, cellAttributes, cellXml) : undefined;
        if (cell && (cell.value !== "" || cell.fault)) cells.push(cell);
      }
      if (cells.length > 0) rows.push({ line, isHidden: isTrue(hiddenOf(attributes)), cells });
    }
    const isHidden = state === "hidden" || state === "veryHidden";
    yield { name, isHidden, awaitsCalculation: isTrue(calculation?.fullCalcOnLoad), rows };
  }
}
