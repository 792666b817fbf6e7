// Reads a traffic trace: rows of a time, a user and a size.
import type { Trace } from "../env/scenario/file-data.js";
import { excerpt } from "../env/scenario/text.js";
import { InputError } from "../runtime/errors.js";
import { type DecimalMark, readNumber } from "./places/numbers.js";
import { findTable, normaliseKey, type Table, type TableRow } from "./table.js";

const MAX_ROWS = 2_000_000;
/** No episode reaches this far: a trace that starts later holds clock times. */
const MAX_START_MS = 1e9;

/** A pattern of normalised headings, and what a value under one is multiplied by: NaN if it gives no unit, or is less sure. */
type Heading = [pattern: RegExp, scale: number];
type Role = (typeof ROLES)[number];

const ROLES = ["time", "user", "size"] as const;
const EXAMPLES: Record<Role, string> = {
  time: "time_ms or time_s",
  user: "user or cell",
  size: "bits, bytes or packets",
};
/** "Mbit/s" would pass for "mbits". */
const RATE = /\/ ?s|bps/i;

const TIME = "(?:t|time|timestamp|arrival|arrivaltime)(?:in)?";
const SIZE = "(?:(?:packet)?(?:size|length)|volume|data)(?:in)?";
const PACKETS = /^(?:n|num|numberof)?(?:packets|pkts)$|^(?:packetcount|size(?:in)?packets)$/;
const HEADINGS: Record<Role, Heading[]> = {
  time: [
    [new RegExp(`^(?:${TIME})?(?:ms|msec|millis|milliseconds?)$`), 1],
    [new RegExp(`^(?:${TIME})?(?:sec|seconds?)$|^${TIME}s$`), 1000],
    [new RegExp(`^(?:${TIME})?(?:[uμ]s|microseconds?)$`), 0.001],
    [new RegExp(`^${TIME}$`), Number.NaN],
  ],
  user: [
    [/^(?:user|terminal|ue|ut|cell|row)(?:index|idx|id|number|no)?$/, 1],
    [
      /^(?=.)(?:user|terminal|ue|ut|cell|site|station|node|beam|device|customer|subscriber|city|place|h3|)(?:index|idx|id|number|no|name|code|)$/,
      Number.NaN,
    ],
  ],
  size: [
    [PACKETS, 1],
    [new RegExp(`^(?:${SIZE})?bits?$`), 1],
    [new RegExp(`^(?:${SIZE})?bytes?$`), 8],
    [new RegExp(`^(?:${SIZE})?kbits?$`), 1000],
    [new RegExp(`^(?:${SIZE})?mbits?$`), 1e6],
    [new RegExp(`^(?:${SIZE})?gbits?$`), 1e9],
    [new RegExp(`^${SIZE}$`), Number.NaN],
  ],
};

interface Column {
  index: number;
  heading: string;
  scale: number;
}

function columnsFor(role: Role, headings: string[]): Column[] {
  return headings.flatMap((heading, index) => {
    const match = HEADINGS[role].find(([pattern]) => pattern.test(normaliseKey(heading)));
    return match && !RATE.test(heading) ? [{ index, heading, scale: match[1] }] : [];
  });
}

function isHeader(cells: string[]): boolean {
  return ROLES.every((role) => columnsFor(role, cells).length > 0);
}

/** A heading with a unit goes before one without. */
function chooseColumn(role: Role, { header }: Table, path: string): Column {
  const candidates = columnsFor(role, header.cells);
  const withUnit = candidates.filter(({ scale }) => !Number.isNaN(scale));
  const [column, rival] = withUnit.length > 0 ? withUnit : candidates;
  if (!rival) return column;
  const both = `${excerpt(column.heading)} and ${excerpt(rival.heading)}`;
  throw new InputError(
    `${path}, line ${header.line}: both ${both} could be the ${role}. Remove or rename one.`,
  );
}

/** The mark of the first value that reads one way only. Without one, "1.500" may be 1.5 or 1500. */
function decimalMarkOf({ rows, delimiter }: Table, columns: Column[], path: string): DecimalMark {
  let doubt: string | undefined;
  for (const { line, cells } of rows) {
    for (const { index } of columns) {
      const text = cells[index] ?? "";
      if (!/[.,]/.test(text)) continue;
      const [withPoint, withComma] = [readNumber(text, "."), readNumber(text, ",")];
      if (withPoint === withComma) continue;
      if (withComma === undefined) return ".";
      if (withPoint === undefined) return ",";
      doubt ??= `line ${line}: ${excerpt(text)} could be ${withPoint} or ${withComma}`;
    }
  }
  if (!doubt || delimiter === ",") return ".";
  throw new InputError(
    `${path}, ${doubt}. Write it without a thousands separator, or with a fourth decimal.`,
  );
}

/** Names what the likeliest header lacks. */
function noHeader(text: string, path: string): InputError {
  const lacking = (cells: string[]): Role[] => ROLES.filter((role) => columnsFor(role, cells).length === 0);
  for (const most of [1, 2]) {
    const header = findTable(
      text,
      path,
      (cells) => cells.length > 1 && lacking(cells).length <= most,
      MAX_ROWS,
    )?.header;
    if (!header) continue;
    const missing = lacking(header.cells);
    const rate = missing.includes("size") ? header.cells.find((cell) => RATE.test(cell)) : undefined;
    return new InputError(
      `${path}, line ${header.line}: there is no ${missing.join(" or ")} column among ${excerpt(header.cells.join(", "), 120)}. ` +
        `${rate ? `${excerpt(rate)} is a rate, not an amount. ` : ""}Add ${missing.map((role) => `one headed ${EXAMPLES[role]}`).join(", and ")}.`,
    );
  }
  return new InputError(
    `${path} has no header that names a time, a user and a size; it begins ${excerpt(text)}. ` +
      "Give CSV with the header time_ms,user,bits or time_ms,user,packets.",
  );
}

/** Joins a second row of units, such as "ms" and "bytes", to the header. */
function withUnits(table: Table): Table {
  const { header, rows } = table;
  const units = rows[0]?.cells;
  if (!units || units.some((cell) => /\d/.test(cell))) return table;
  const cells = header.cells.map((heading, column) => {
    const joined = `${heading} ${units[column] ?? ""}`.trim();
    return ROLES.some((role) => columnsFor(role, [joined]).length > 0) ? joined : heading;
  });
  const isUnderstood = [...columnsFor("time", header.cells), ...columnsFor("size", header.cells)].every(
    ({ index, scale }) => !Number.isNaN(scale) || !units[index] || cells[index] !== header.cells[index],
  );
  return isUnderstood ? { ...table, header: { ...header, cells }, rows: rows.slice(1) } : table;
}

function readUsers(
  { rows }: Table,
  { index, heading, scale }: Column,
  mark: DecimalMark,
  path: string,
): Pick<Trace, "users" | "userKey" | "mayCountRows" | "userIds" | "userNumbers"> {
  const known = new Map<string, number>();
  const users = Int32Array.from(rows, ({ line, cells }) => {
    const id = cells[index];
    if (!id) throw new InputError(`${path}, line ${line}: ${heading} is empty. Give a user's number or id.`);
    if (!known.has(id)) known.set(id, known.size);
    return known.get(id) as number;
  });
  const userIds = [...known.keys()];
  const userNumbers = userIds
    .map((id) => readNumber(id, mark) ?? Number.NaN)
    .map((number) => (Number.isInteger(number) && number >= 0 ? number : Number.NaN));
  return { users, userKey: normaliseKey(heading), mayCountRows: scale === 1, userIds, userNumbers };
}

export function parseTrace(text: string, path: string): Trace {
  const found = findTable(text, path, isHeader, MAX_ROWS);
  if (!found) throw noHeader(text, path);
  const table = withUnits(found);
  const { header, rows } = table;
  if (rows.length === 0)
    throw new InputError(`${path} has no rows under its header. Add the arrivals to replay.`);
  const [time, user, size] = ROLES.map((role) => chooseColumn(role, table, path));
  if (Number.isNaN(size.scale)) {
    throw new InputError(
      `${path}, line ${header.line}: ${excerpt(size.heading)} has no unit. Rename it to bits, bytes or packets.`,
    );
  }
  const notices: string[] = [];
  if (Number.isNaN(time.scale)) {
    time.scale = 1;
    notices.push(
      `${path}: ${excerpt(time.heading)} is read as milliseconds. For seconds, rename it to time_s.`,
    );
  }
  const overfull = rows.find(({ cells }) => cells.slice(header.cells.length).some(Boolean));
  if (overfull) {
    throw new InputError(
      `${path}, line ${overfull.line}: more cells than the header's ${header.cells.length}. ` +
        `Put quotes around any value with ${JSON.stringify(table.delimiter)} in it.`,
    );
  }

  const mark = decimalMarkOf(table, [time, size], path);
  const read = ({ index, heading, scale }: Column, isWhole: boolean): Float64Array =>
    Float64Array.from(rows, ({ line, cells }: TableRow) => {
      const cell = cells[index] ?? "";
      const value = readNumber(cell, mark);
      const isGood = value !== undefined && value >= 0 && Number.isFinite(value * scale);
      if (isGood && (!isWhole || Number.isInteger(value))) return value * scale;
      const wanted = isWhole ? "a whole number, 0 or more" : `a number, 0 or more, such as 12${mark}5`;
      throw new InputError(
        `${path}, line ${line}: ${heading} is ${cell ? excerpt(cell) : "empty"}. Give ${wanted}.`,
      );
    });
  const sizeUnit = PACKETS.test(normaliseKey(size.heading)) ? "packets" : "bits";
  const timesMs = read(time, false);
  if (timesMs.every((timeMs) => timeMs > MAX_START_MS)) {
    throw new InputError(
      `${path}, line ${rows[0].line}: ${excerpt(rows[0].cells[time.index])} looks like a clock time. ` +
        "Count time from 0 at the start of the episode.",
    );
  }
  const lines = Int32Array.from(rows, ({ line }) => line);
  return {
    path,
    lines,
    timesMs,
    ...readUsers(table, user, mark, path),
    sizes: read(size, sizeUnit === "packets"),
    sizeUnit,
    notices,
  };
}

export function hasTraceTable(text: string, path: string): boolean {
  return findTable(text, path, isHeader, MAX_ROWS) !== undefined;
}
