// Two-line element sets, with or without name lines. satellite.js reads any text as one, so they are checked here.
import { alpha5ToNumber } from "satellite.js";
import { excerpt } from "../text.js";
import { MS_PER_DAY } from "../time.js";
import { type ElementSet, type RawRecord, RecordFault } from "./element-set.js";

/** Without the checksum. */
const LINE_LENGTH = 68;
const DATA_LINE = /^[12](?:$|\s+[A-Z]$|\s+[A-Z]?\d+[A-Z]?(?:\s|$))/;
/** Too many figures for a name: the remains of a damaged line. */
const DAMAGED_LINE = /\d\.\d{4}|\d{5}[+-]\d/;
const ANGLE = String.raw`([ \d]{3}\.[ \d]{4})`;
const LAYOUTS = [
  /^1 (.{5})[A-Z ] .{8} ([ \d]\d)([ \d]{3}\.[ \d]{8}) [ +\-0]\.[ \d]{8} [ \d+-]{8} ([ \d+-]{8}) ([ \d]) [ \d]{4}/,
  new RegExp(
    String.raw`^2 (.{5}) ${ANGLE} ${ANGLE} ([ \d]{7}) ${ANGLE} ${ANGLE} ([ \d]{2}\.[ \d]{8})[ \d]{5}`,
  ),
];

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
  if (ephemerisType === "4") throw new RecordFault("its elements are for SGP4-XP, not SGP4", "unsupported");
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
  return /^[^\S\n]*[12][^\S\n]+[A-Z]?\d+[A-Z]?[^\S\n].*\d\.\d{4}/m.test(text);
}

export function* tleRecords(text: string): Generator<RawRecord> {
  let open: { line: number; name: string; first?: string } | undefined;
  let isInTitle = true;
  const close = (second?: string): RawRecord[] => {
    if (!open) return [];
    const { line, name, first } = open;
    open = undefined;
    return [{ where: `line ${line}`, read: (): ElementSet => readSet(name, first, second) }];
  };
  let line = 0;
  for (const raw of text.split("\n")) {
    const content = raw.trim();
    line++;
    if (content === "" || content.startsWith("#")) continue;
    if (!DATA_LINE.test(content)) {
      if (DAMAGED_LINE.test(content)) {
        open ??= { line, name: "" };
        if (open.first) yield* close(content);
        else open.first = content;
        continue;
      }
      if (!isInTitle) yield* close();
      open = { line, name: content.replace(/^0(\s+|$)/, "") };
      continue;
    }
    isInTitle = false;
    if (content[0] === "1" && open?.first) yield* close();
    open ??= { line, name: "" };
    if (content[0] === "1") open.first = content;
    else yield* close(content);
  }
  yield* close();
}
