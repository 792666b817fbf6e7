// Numbers and coordinates, as people and spreadsheets write them.
export type DecimalMark = "." | ",";
export type Axis = "latitude" | "longitude";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};
const PART = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const SEXAGESIMAL = new RegExp(
  `^([+-])?${PART}(?:(?: ?(?:°|DEG|:) ?| )(?:${PART}(?:(?: ?[':] ?| )(?:${PART} ?(?:"|'')?)?)?)?)?$`,
);

/** With plain digits, signs and spaces, and without what a spreadsheet adds to keep a cell as text. */
function tidy(text: string): string {
  return text
    .replace(/^'|^="(.*)"$/g, "$1")
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^\(([\d., ]+)\)$|^([\d., ]+)-$/, "-$1$2");
}

/** The number under one decimal mark, with any thousands separators. */
export function readNumber(text: string, mark: DecimalMark): number | undefined {
  let digits = tidy(text).replace(/(?<=\d)[ '’_](?=\d{3}(?!\d))/g, "");
  const groupMark = mark === "." ? "," : ".";
  if (GROUPED[mark].test(digits)) digits = digits.replaceAll(groupMark, "");
  if (digits.includes(groupMark)) return undefined;
  digits = digits.replace(",", ".");
  return PLAIN.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : undefined;
}

/** Signed degrees from "48.1", "48,1 N", "W 3.7" or "48°06'30"N". The range is not checked. */
export function readDegrees(text: string, axis: Axis): number | undefined {
  if (PLAIN.test(text)) return Number(text);
  const tidied = tidy(text)
    .replace(/[º˚]/g, "°")
    .replace(/[′’‘´]/g, "'")
    .replace(/[″”“]/g, '"')
    .replaceAll(",", ".")
    .toUpperCase()
    .replace(/NORTH|SOUTH|EAST|WEST/, (word) => word[0]);
  if (PLAIN.test(tidied)) return Number(tidied);
  const [, before, body, after] = /^([NSEW]?) ?(.*?) ?([NSEW]?)$/.exec(tidied) ?? [];
  const [, sign, degrees, minutes, seconds] = SEXAGESIMAL.exec(body) ?? [];
  const hemisphere = before + after;
  const hemispheres = axis === "latitude" ? ["", "N", "S"] : ["", "E", "W"];
  if (!degrees || !hemispheres.includes(hemisphere) || (sign && hemisphere)) return undefined;
  if ((minutes && degrees.includes(".")) || (seconds && minutes.includes("."))) return undefined;
  if (Number(minutes) >= 60 || Number(seconds) >= 60) return undefined;
  const size = Number(degrees) + Number(minutes ?? 0) / 60 + Number(seconds ?? 0) / 3600;
  return sign === "-" || hemisphere === hemispheres[2] ? -size : size;
}

/** From -180 to 180, rounded so that 350.1 gives exactly -9.9. */
export function wrapLongitudeDeg(lonDeg: number): number {
  return lonDeg > 180 ? Number((lonDeg - 360).toFixed(12)) : lonDeg;
}
