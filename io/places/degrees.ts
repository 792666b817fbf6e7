// One coordinate, in the usual spellings.
import { type Axis, hemisphereOf } from "./hemispheres.js";
import { PLAIN, tidy } from "./numbers.js";

/** Minutes and seconds that are written as further digits: 394530, 3945.5 or 39.4530. */
export type Packing = "ddmmss" | "ddmm" | "dd.mmss";

export interface Angle {
  sizeDeg: number;
  hasMinus: boolean;
  /** The word or letter that names its hemisphere, as written; else empty. */
  hemisphere: string;
}

const PART = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const SEXAGESIMAL = new RegExp(
  `^([+-])? ?${PART}(?:(?: ?[°:_/-] ?| )(?:${PART}(?:(?: ?[':_/-] ?| )(?:${PART} ?"?)?)?)?)?$`,
);
const WORD = String.raw`\p{L}[\p{L}. ]*`;
const LETTERED = new RegExp(`^(?:(${WORD}):? ?)?([^\\p{L}]*?)(?:[ _-]*\\(?(${WORD})\\)?)?$`, "u");
/** The hemisphere in place of the degree sign, as in 39N45. */
const INFIXED = /^(\d{1,3}) ?([NSEW]) ?(\d\d(?:[^\p{L}]*))$/u;
const MAX_LENGTH = 60;

/** With every unit as one of ° ' and ". */
function withUnitSigns(text: string): string {
  const signed = tidy(text)
    .replace(
      /[º˚⁰*^度도]|(?<=\d) ?(?:degrees?|degs?|grados?|graus?|grad|d)\.?(?=[ \d,NSEW]|$)|(?<=\d)o(?= ?\d)/gi,
      "°",
    )
    .replace(/[′’‘´`ʹ分분]|(?<=\d) ?(?:minut[eo][sn]?|mins?|m)\.?(?=[ \d,NSEW]|$)/gi, "'")
    .replace(/[″”“ʺ秒초]|''|""|(?<=\d) ?(?:seconds?|secs?|sek)\.?/gi, '"');
  // Where "m" marks the minutes, an "s" in the same case marks the seconds, and is not south.
  const hasLetterS = /\d ?m ?[\d.,]+ ?s|\dM ?[\d.,]+S/.test(text);
  return (hasLetterS ? signed.replace(/(?<=\d) ?s/i, '"') : signed)
    .replace(/([°'"]),? ?/g, "$1")
    .replaceAll(",", ".")
    .replace(/([°'"])(\.\d+)/, "$2$1")
    .replace(/(?<![\d.])(\d{1,3})\.(\d\d)\.(\d\d)(?!\d)/, "$1:$2:$3");
}

/** Without a heading to say so, only the full count of digits shows a packed angle. */
function packingOf(digits: number, axis: Axis): Packing | undefined {
  const degreeDigits = axis === "latitude" ? 2 : 3;
  if (digits === degreeDigits + 2) return "ddmm";
  return digits === 6 || digits === degreeDigits + 4 ? "ddmmss" : undefined;
}

function unpack(number: string, packing: Packing | undefined): string[] {
  if (!packing) return [number];
  const [whole, fraction = ""] = number.split(".");
  if (packing === "dd.mmss") {
    const digits = fraction.padEnd(4, "0");
    return [whole || "0", digits.slice(0, 2), `${digits.slice(2, 4)}.${digits.slice(4)}`];
  }
  const digits = whole.padStart(5, "0");
  const last = `${digits.slice(-2)}.${fraction}`;
  return packing === "ddmm" ? [digits.slice(0, -2), last] : [digits.slice(0, -4), digits.slice(-4, -2), last];
}

/** "if-full" takes a number as packed if it has all the digits of one, as does a hemisphere beside it. */
export function readAngle(text: string, axis: Axis, packing?: Packing | "if-full"): Angle | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const spelt = text.replace(INFIXED, "$1°$3$2");
  const number = PLAIN.test(spelt) ? spelt : tidy(spelt).replace(",", ".");
  if (!packing && PLAIN.test(number))
    return { sizeDeg: Math.abs(Number(number)), hasMinus: number[0] === "-", hemisphere: "" };
  const [, before = "", body = "", after = ""] = LETTERED.exec(withUnitSigns(spelt)) ?? [];
  const hemisphere = (before + after).trim();
  const [, sign, ...parts] = SEXAGESIMAL.exec(body.trim()) ?? [];
  if (!parts[0] || (before && after)) return undefined;
  const named = hemisphereOf(hemisphere);
  if (hemisphere && (named?.axis !== axis || (sign && (sign === "-" || named.side !== 1)))) return undefined;
  const full = hemisphere || packing ? packingOf(parts[0].split(".")[0].length, axis) : undefined;
  const [degrees, minutes, seconds] = parts[1]
    ? parts
    : unpack(parts[0], packing && packing !== "if-full" ? packing : full);
  if ((minutes && Number(degrees) % 1 > 0) || (seconds && Number(minutes) % 1 > 0)) return undefined;
  if (Number(minutes) >= 60 || Number(seconds) > 60) return undefined;
  const sizeDeg = Number(degrees) + Number(minutes ?? 0) / 60 + Number(seconds ?? 0) / 3600;
  return { sizeDeg, hasMinus: sign === "-", hemisphere };
}

/** Signed degrees from "48.1", "48,1 N", "W 3.7" or "48°06'30"N". The range is not checked. */
export function readDegrees(text: string, axis: Axis): number | undefined {
  const angle = readAngle(text, axis);
  const side = angle?.hemisphere ? hemisphereOf(angle.hemisphere)?.side : angle?.hasMinus ? -1 : 1;
  return angle && side && side * angle.sizeDeg;
}
