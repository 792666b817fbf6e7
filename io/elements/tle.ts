// Two-line element sets, with or without name lines. satellite.js reads any text as one, so they are checked here.
import { alpha5ToNumber } from "../../env/physics/sgp4.js";
import { excerpt } from "../../env/scenario/text.js";
import { MS_PER_DAY } from "../../env/scenario/time.js";
import { type ElementSet, type RawRecord, RecordFault } from "./element-set.js";

/** Without the checksum. */
const LINE_LENGTH = 68;
/** A full catalogue number or a field after it, which a stray "1 2" or "2 satellites" lacks. */
const DATA_LINE = /^[12](?:\s[ \dA-Z]\d{4,8}|\s {0,4}\d{1,4}[A-Z]|\s+[A-Z]?\d+[A-Z]?\s.*\d\.\d{3})(?![a-z])/;
/** Too many figures for a name, and no words: the remains of a damaged line. */
const DAMAGED_LINE = /^(?!.*\p{L}{4}).*(?:\d\.\d{4}|\d{5}[+-]\d)/u;
/** Rules, counts and the like. */
const NO_NAME = /^(?:[^\p{L}\d]*|\d+(?:\s+\d+)+|```\w*)$/u;
/** What a spreadsheet or a web page leaves at the ends of a line. */
const MARGINS = /^(?:<[^>]*>|["\s])+|(?:<[^>]*>|[",;\s]){1,200}$/g;
const ANGLE = decimal(8);
const LAYOUTS = [
  String.raw`^1 (.{5})[A-Z ] .{8} ([ \d]\d)${decimal(12)} [ \d.+-]{10} [ \d+-]{8} ([ \d+-]{8}) ([ \d]) [ \d]{4}`,
  String.raw`^2 (.{5}) ${ANGLE} ${ANGLE} ([ \d]{7}) ${ANGLE} ${ANGLE} ${decimal(11)}[ \d]{5}`,
].map((layout) => new RegExp(layout));

/** A field of so many columns, with its decimal point in any of them. */
function decimal(columns: number): string {
  return String.raw`(?=[ \d+-]{0,${columns - 1}}\.)([ \d.+-]{${columns}})`;
}

/** As CCSDS 502.0-B-3 numbers them. Types 0 to 2 are SGP4's. */
const OTHER_THEORIES: Record<string, string> = {
  3: "PPT3",
  4: "SGP4-XP",
  5: "SDP8",
  6: "special perturbations",
};

export interface TleLine {
  line: number;
  content: string;
}

function checksumOf(line: string): number {
  let sum = 0;
  for (let column = 0; column < line.length; column++) {
    const digit = line.charCodeAt(column) - 48;
    if (digit >= 0 && digit <= 9) sum += digit;
    else if (line[column] === "-") sum++;
  }
  return sum % 10;
}

/** The catalogue number and the other fields of line 1 or 2. */
function fieldsOf(line: string | undefined, number: 1 | 2): [id: number, fields: string[]] {
  if (line === undefined) throw new RecordFault(`TLE line ${number} is missing`);
  // A catalogue number of over five digits pushes the other columns right.
  const longId = /^. (\d{6,9})/.exec(line)?.[1];
  const shift = longId ? longId.length - 5 : 0;
  const length = LINE_LENGTH + shift;
  const match = LAYOUTS[number - 1].exec(shift ? line.slice(0, 2) + line.slice(2 + shift) : line);
  if (!match || /^(\D|.\S)/.test(line.slice(length).replace(/^\s.*/, ""))) {
    const fault = line.length < length ? "is cut short or has lost spaces" : "has a field out of its columns";
    throw new RecordFault(`TLE line ${number} ${fault}`);
  }
  const [stated, computed] = [line.charAt(length).trim(), checksumOf(line.slice(0, length))];
  if (stated && Number(stated) !== computed) {
    throw new RecordFault(`TLE line ${number} has a bad checksum (${stated}; its digits give ${computed})`);
  }
  const [, id, ...fields] = match;
  if (!/^(?: *\d+ *|[A-HJ-NP-Z]\d{4})$/.test(id)) {
    throw new RecordFault(`the catalogue number ${excerpt(id)} is malformed`);
  }
  return [longId ? Number(longId) : alpha5ToNumber(id), fields];
}

/** "-11606-4" is -0.11606e-4. An exponent of two digits takes the sign's column. */
function dragTerm(field: string): number {
  if (field.trim() === "") return 0;
  const match = /^([ +\-0])([ \d]{5})([ +\-0]\d)$/.exec(field) ?? /^()(\d{5})(-\d\d)$/.exec(field);
  if (!match) throw new RecordFault(`the drag term ${excerpt(field)} is malformed`);
  return Number(`${match[1]}.${match[2].replaceAll(" ", "0")}e${match[3].trim()}`);
}

function readSet(name: string, first: string | undefined, second: string | undefined): ElementSet {
  const [id, [year, day, bstar, ephemerisType]] = fieldsOf(first, 1);
  const [secondId, [inclination, node, eccentricity, perigee, anomaly, meanMotion]] = fieldsOf(second, 2);
  if (id !== secondId) throw new RecordFault(`its lines are of two satellites, ${id} and ${secondId}`);
  if (Number(ephemerisType) > 2) {
    const theory = OTHER_THEORIES[ephemerisType] ?? "another theory";
    throw new RecordFault(`its ephemeris type, ${ephemerisType}, is for ${theory}, not SGP4`, "unsupported");
  }
  if (!(Number(day) >= 0 && Number(day) < 367))
    throw new RecordFault(`the epoch's day, ${day}, is in no year`);
  return {
    id,
    name,
    epochMs: Date.UTC(Number(year) + (Number(year) < 57 ? 2000 : 1900), 0, 0) + Number(day) * MS_PER_DAY,
    meanMotionRevPerDay: Number(meanMotion),
    eccentricity: Number(`.${eccentricity.replaceAll(" ", "0")}`),
    inclinationDeg: Number(inclination),
    ascendingNodeDeg: Number(node),
    perigeeArgumentDeg: Number(perigee),
    meanAnomalyDeg: Number(anomaly),
    bstarPerEarthRadius: dragTerm(bstar),
  };
}

export function looksLikeTle(text: string): boolean {
  return /^(?:<\w+>|"|[^\S\n])*[12][^\S\n]+[A-Z]?\d+[A-Z]?[^\S\n].*\d\.\d{4}/m.test(text);
}

/** A line of text names the record after it. With none after it, it is a title or a remark, and no record. */
export function* recordsOfLines(lines: Iterable<TleLine>): Generator<RawRecord> {
  let name: TleLine | undefined;
  let open: { line: number; name: string; first?: string } | undefined;
  const begin = (line: number): NonNullable<typeof open> => {
    const record = { line: name?.line ?? line, name: name?.content.replace(/^0(\s+|$)/, "") ?? "" };
    name = undefined;
    return record;
  };
  const close = (second?: string): RawRecord[] => {
    if (!open) return [];
    const { line, name, first } = open;
    open = undefined;
    return [{ where: `line ${line}`, read: (): ElementSet => readSet(name, first, second) }];
  };
  for (const { line, content } of lines) {
    const isData = DATA_LINE.test(content);
    if (!isData && !DAMAGED_LINE.test(content)) {
      if (!content.startsWith("#") && !NO_NAME.test(content)) name = { line, content };
      continue;
    }
    const isSecond = isData ? content[0] === "2" : open !== undefined && !name;
    // A remark between two lines of one satellite does not part them.
    if (isSecond && open?.first?.slice(2, 7) === content.slice(2, 7)) name = undefined;
    if (!isSecond || name) yield* close();
    open ??= begin(line);
    if (isSecond) yield* close(content);
    else open.first = content;
  }
  yield* close();
}

export function tleRecords(text: string): Iterable<RawRecord> {
  const trimmed = (raw: string): string =>
    /["<,;]/.test(raw) && raw.length < 1000 ? raw.replace(MARGINS, "") : raw.trim();
  return recordsOfLines(text.split("\n").map((raw, index) => ({ line: index + 1, content: trimmed(raw) })));
}
