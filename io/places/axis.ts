// One axis of a position, from however many columns it is spread over.

import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { normaliseKey } from "../table.js";
import { columnsFor } from "./columns.js";
import { readAngle } from "./degrees.js";
import { type Heading, isDegreesOf, type Part } from "./headings.js";
import { type Axis, hemisphereOf, type Side, sideOfDoubtful } from "./hemispheres.js";
import { isBlank, PLAIN } from "./numbers.js";
import { allCells, type Sheet, type SheetRow, type Source } from "./sheet.js";

export interface AxisReading {
  /** [rows] signed, and NaN where the cell is blank. */
  degrees: number[];
  columns: number[];
  notices: string[];
}

/** Columns whose "North" or "S" is usually no hemisphere. */
const OTHER_MEANING =
  /region|zone|sector|area|district|state|province|division|side|size|wind|class|type|group|cluster|status|beam|cell|gateway|facing|azimuth/;
const SIGN = /^(?:[+-]|[+-]?1)$/;
const FLAG = /^(?:[01]|true|false|yes|no|y|n|x)$/i;
const WHOLE = /^[^\d]*\d{1,3}(?:[.,]0*)?[^\d]*$/;
const NUMBER = /^[+-]?[\d.,]+ ?['′"″]?$/;

/** The word for an axis in a cell of hemispheres: "S" from "S", "SW" or "South/West". */
function wordFor(axis: Axis, cell: string): string | undefined {
  if (/\d/.test(cell)) return undefined;
  const word = cell.replace(/h[eé]misph\S*|hemisf\S*|emisfero|halbkugel|半球/i, "").trim();
  const whole = hemisphereOf(word);
  if (whole) return whole.axis === axis ? word : undefined;
  const pair = /^([NS])([EWO])$|^(\p{L}+)[ ,;/-]+(\p{L}+)$|^(north|south)(east|west)$/iu
    .exec(cell)
    ?.slice(1)
    .filter(Boolean);
  return pair?.every(hemisphereOf) ? pair.find((word) => hemisphereOf(word)?.axis === axis) : undefined;
}

function partText(cell = ""): string {
  if (isBlank(cell)) return "0";
  return PLAIN.test(cell) && /e/i.test(cell) ? String(Number(cell)) : cell;
}

export class AxisReader {
  private readonly notices: string[] = [];
  private readonly doubtfulSides = new Map<string, Side | undefined>();
  /** The columns of degrees, minutes and seconds, as far as there are any. */
  private readonly parts: number[];
  private readonly hemispheres: number[];

  constructor(
    private readonly sheet: Sheet,
    private readonly headings: Heading[],
    private readonly axis: Axis,
    private readonly column: number,
    private readonly source: Source,
  ) {
    this.parts = [column];
    for (const part of ["minutes", "seconds"] as const) {
      const found = this.findPart(part);
      if (found === undefined) break;
      this.parts.push(found);
    }
    this.hemispheres = [...headings.keys()].filter((other) => this.isHemisphereColumn(other));
  }

  read(): AxisReading {
    const { sheet, column, headings } = this;
    const isSigned = sheet.rows.some(({ cells }) => /^[-−]\d/.test(cells[column] ?? ""));
    const degrees = sheet.rows.map((row) => (isBlank(row.cells[column]) ? Number.NaN : this.degreesOf(row)));
    const { hemisphere, isConvention } = headings[column];
    if (isSigned && !isConvention && hemisphere && this.sideOf(hemisphere, sheet.rows[0]) < 0) {
      this.requireOneSign();
    }
    return { degrees, columns: [...this.parts, ...this.hemispheres], notices: this.notices };
  }

  private title(column: number): string {
    return this.sheet.headings[column] ? excerpt(this.sheet.headings[column]) : `column ${column + 1}`;
  }

  /** Whether a heading names this axis, and no other set of columns than the one being read. */
  private isOwn(other: number): boolean {
    const { axes, qualifier, rank } = this.headings[other];
    const own = this.headings[this.column];
    if (axes.length !== 1 || axes[0] !== this.axis) return false;
    const isUnclaimed = (): boolean =>
      !qualifier &&
      rank < 3 &&
      !this.headings.some((each) => each.rank === 0 && !each.marks && isDegreesOf(this.axis, each));
    return (qualifier === own.qualifier && (rank < 3 || own.rank >= 3)) || isUnclaimed();
  }

  /** By a heading such as "lat_min"; or, in the next column, by a bare "min" or none at all. */
  private findPart(part: Part): number | undefined {
    const { sheet, headings, column } = this;
    const named = headings.findIndex((heading, other) => heading.part === part && this.isOwn(other));
    if (named >= 0 && named !== column) return named;
    const last = this.parts[this.parts.length - 1];
    const next = headings[last + 1];
    if (!next || next.axes.length > 0 || !allCells(sheet, last, (cell) => WHOLE.test(cell))) return undefined;
    const isUnheaded = /^(?:unnamed\d+)?$/.test(normaliseKey(sheet.headings[last + 1]));
    const fits = next.part ? next.part === part && !next.qualifier : isUnheaded;
    if (!fits || !allCells(sheet, last + 1, (cell) => NUMBER.test(cell))) return undefined;
    // After the last coordinate alone, it is as likely a stray value or the half of a decimal comma.
    const isSpreadToo = (each: Heading, other: number): boolean =>
      each.axes.length === 1 &&
      each.axes[0] !== this.axis &&
      !sheet.headings[other + 1]?.replace(/^unnamed.*/i, "");
    if (!next.part && !headings.some(isSpreadToo)) {
      throw new InputError(
        `${this.source.path}: column ${last + 2} has no heading, and could be the ${this.axis}'s ${part}. Head it, or remove it.`,
      );
    }
    if (!next.part)
      this.notices.push(`${this.source.path}: column ${last + 2} is read as the ${this.axis}'s ${part}.`);
    return last + 1;
  }

  private isHemisphereColumn(other: number): boolean {
    const { sheet, axis, source } = this;
    if (this.parts.includes(other)) return false;
    const { axes, rank, marks, qualifier, hemisphere } = this.headings[other];
    const holds = (test: (cell: string) => boolean): boolean => allCells(sheet, other, test);
    const holdsWords = holds((cell) => wordFor(axis, cell) !== undefined);
    const isUnsigned = (): boolean => allCells(sheet, this.column, (cell) => !/[-−\p{L}]/u.test(cell));
    if (rank < 3) {
      if (!axes.includes(axis)) return false;
      if (this.isOwn(other) && marks) return holds((cell) => !/\d/.test(cell) || SIGN.test(cell));
      // Those of another point, as "gateway_lat_ref" is beside "gateway_lat".
      const hasOwnDegrees = this.headings.some(
        (heading, third) =>
          third !== other &&
          third !== this.column &&
          heading.rank < 3 &&
          heading.qualifier === qualifier &&
          heading.axes[0] === axis,
      );
      return holdsWords && (this.isOwn(other) || !hasOwnDegrees);
    }
    const key = normaliseKey(sheet.headings[other]);
    const isNext = other === this.parts[this.parts.length - 1] + 1;
    const isForAxis = axis === "latitude" ? /^(?:ns|sn)$/.test(key) : /^(?:ew|we|eo|oe|ow|wo)$/.test(key);
    if (isForAxis && holds((cell) => !/\d/.test(cell)) && (holdsWords || isUnsigned())) return true;
    const isFlag =
      axes[0] === axis && hemisphereOf(hemisphere)?.side === -1 && holds((cell) => FLAG.test(cell));
    if (!holdsWords && !isFlag) {
      // Words of an unknown language are refused with the first axis that they could change.
      const isUnknown = (cell: string): boolean =>
        !/\d/.test(cell) && !wordFor("latitude", cell) && !wordFor("longitude", cell);
      if (/hemis|emisfero|halbkugel/.test(key) && holds(isUnknown)) return isUnsigned();
      const isBroken = marks === "surely" && key.length > 2 && holds((cell) => !/\d/.test(cell));
      return isBroken && sheet.rows.some(({ cells }) => wordFor(axis, cells[other] ?? "")) && isUnsigned();
    }
    if (holdsWords && (marks === "surely" || axes[0] === axis || (isNext && (marks || !qualifier))))
      return true;
    const isPositive = (cell: string): boolean => hemisphereOf(wordFor(axis, cell) ?? "")?.side === 1;
    if ((holdsWords && holds(isPositive)) || !isUnsigned() || source.columns[axis] != null) return false;
    if (columnsFor("name", [sheet.headings[other]]).length > 0 || key.endsWith("name")) return false;
    const cure = `If it is the ${axis}'s hemisphere, head it "${axis} hemisphere" and write letters in it`;
    if (OTHER_MEANING.test(key)) {
      this.notices.push(`${source.path}: ${this.title(other)} is not used for the positions. ${cure}.`);
      return false;
    }
    if (holdsWords && (isNext || other === this.column - 1 || marks)) {
      this.notices.push(`${source.path}: ${this.title(other)} is read as the ${axis}'s hemisphere.`);
      return true;
    }
    throw new InputError(
      `${source.path}: ${this.title(other)} could change the positions. ${cure}; if not, add ` +
        `--set ${source.setting}.${axis}=${this.title(this.column)}.`,
    );
  }

  private fault(row: SheetRow, text: string): InputError {
    return new InputError(`${this.source.path}, ${row.where}: the ${this.axis} ${text}`);
  }

  private sideOf(word: string, row: SheetRow): Side {
    const known = hemisphereOf(word)?.side;
    if (known) return known;
    if (!this.doubtfulSides.has(word)) {
      const columns = [this.column, ...this.hemispheres];
      const others = this.sheet.rows.flatMap(({ cells }) =>
        columns.map((column) => (cells[column] ?? "").replace(/\P{L}/gu, "")),
      );
      this.doubtfulSides.set(word, sideOfDoubtful(word, others, this.sheet.headings));
    }
    const side = this.doubtfulSides.get(word);
    if (side) return side;
    throw this.fault(
      row,
      `has the hemisphere ${excerpt(word)}, east in some languages and west in others. Write E or W.`,
    );
  }

  /** Under "Longitude (W)", -93 is west if all are so. Beside 93 it could be west too, or east. */
  private requireOneSign(): void {
    const { sheet, column, source } = this;
    const unsigned = sheet.rows.find(({ cells }) => /^\+?[\d.,]*[1-9][^\p{L}]*$/u.test(cells[column] ?? ""));
    if (unsigned) {
      throw this.fault(
        unsigned,
        `has no minus under ${this.title(column)}, but others have. Head it "${this.axis}", with north and east positive.`,
      );
    }
    this.notices.push(
      `${source.path}: the minus signs under ${this.title(column)} are taken to repeat its hemisphere.`,
    );
  }

  private textOf({ cells }: SheetRow): string {
    if (this.parts.length === 1) return cells[this.column] as string;
    const [degrees, ...rest] = this.parts.map((column) => partText(cells[column]));
    const zero = /^0*[.,]?0*$/;
    while (rest.length > 0 && zero.test(rest[rest.length - 1])) rest.pop();
    // Either every part carries the minus, or only the first that is not zero does.
    const hasMinus = rest.some(
      (part, index) =>
        part[0] === "-" &&
        (degrees[0] === "-" || [degrees, ...rest.slice(0, index)].every((each) => zero.test(each))),
    );
    const [, letter = ""] = /^[^\p{L}]+(\p{L}+)$/u.exec(degrees) ?? [];
    const text = [degrees.slice(0, degrees.length - letter.length).trim(), ...rest].join(" ") + letter;
    return hasMinus ? `-${text.replaceAll("-", "")}` : text;
  }

  /** The sides that the columns of hemispheres give a row. */
  private columnSides(row: SheetRow): Side[] {
    return this.hemispheres.flatMap((column) => {
      const cell = row.cells[column] ?? "";
      if (SIGN.test(cell)) return cell[0] === "-" ? -1 : 1;
      if (isBlank(cell)) return [];
      const word = wordFor(this.axis, cell);
      if (word) return this.sideOf(word, row);
      const letters = this.axis === "latitude" ? "N or S" : "E or W";
      throw this.fault(
        row,
        `has the hemisphere ${excerpt(cell)} in ${this.title(column)}. Write ${letters}.`,
      );
    });
  }

  private degreesOf(row: SheetRow): number {
    const { axis, column, hemispheres } = this;
    const { packing, degreesPerUnit, hemisphere, isConvention } = this.headings[column];
    const text = this.textOf(row);
    const isFull = packing === "unspecified" || (!packing && hemispheres.length > 0 && /^\d{4}/.test(text));
    const angle = readAngle(text, axis, isFull ? "if-full" : packing);
    if (!angle) {
      const example = axis === "latitude" ? "-33.9 or 33.9 S" : "-70.6 or 70.6 W";
      const from =
        this.parts.length > 1 ? `, from ${this.parts.map((part) => this.title(part)).join(" and ")},` : "";
      throw this.fault(row, `${excerpt(text)}${from} is unreadable. Write it as ${example}.`);
    }
    if (packing === "unspecified" && PLAIN.test(text) && /^[+-]?\d{1,3}\.\d*[1-9]/.test(text)) {
      throw this.fault(
        row,
        `${excerpt(text)} under ${this.title(column)} could be decimal degrees or minutes and seconds. ` +
          `Head it "${axis}" or "${axis} (dd.mmss)".`,
      );
    }
    const size = angle.sizeDeg * degreesPerUnit;
    const sides = this.columnSides(row);
    if (angle.hemisphere) sides.push(this.sideOf(angle.hemisphere, row));
    if (sides.length === 0) {
      const side = hemisphere ? this.sideOf(hemisphere, row) : 1;
      if (angle.hasMinus) return isConvention ? -side * size : -size;
      const isSignColumn = (other: number): boolean => allCells(this.sheet, other, (cell) => SIGN.test(cell));
      if (size === 0 || hemispheres.length === 0 || isSignColumn(hemispheres[0])) return side * size;
      throw this.fault(
        row,
        `${excerpt(text)} has no hemisphere in ${this.title(hemispheres[0])}. Fill it in.`,
      );
    }
    if (angle.hasMinus) sides.push(-1);
    if (size === 0 || sides.every((side) => side === sides[0])) return sides[0] * size;
    throw this.fault(row, `${excerpt(text)} contradicts ${this.title(hemispheres[0])}. Correct one of them.`);
  }
}
