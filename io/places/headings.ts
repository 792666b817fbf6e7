// What a heading says of a position: its axis, which part of the angle, and which hemisphere.
import { RecentCache } from "../../env/scenario/cache.js";
import { normaliseKey } from "../table.js";
import type { Packing } from "./degrees.js";
import { type Axis, hemisphereOf } from "./hemispheres.js";

export type Part = "degrees" | "minutes" | "seconds";

export interface Heading {
  /** In the order written. A column of pairs, such as "lat,lon", has two. */
  axes: Axis[];
  /** From the surest: 0 "lat", 1 "site lat", 2 "lat of site", 3 "y", 4 "north" or no axis. */
  rank: number;
  /** The words that are not understood. Columns that make up one angle have the same. */
  qualifier: string;
  part?: Part;
  /** The one hemisphere that it names, as in "Longitude (W)"; else empty. */
  hemisphere: string;
  /** Whether it says that this hemisphere is the positive one, so that a minus means the other. */
  isConvention: boolean;
  /** How surely it heads hemispheres: "hemisphere" and "N/S" do, "ref" and "direction" may. */
  marks?: "surely" | "perhaps";
  degreesPerUnit: number;
  packing?: Packing | "unspecified";
}

function words(list: string): Set<string> {
  return new Set(list.split(" ").map(normaliseKey));
}

const AXIS_WORDS = {
  latitude: words(
    "lat lati latitude lattitude latitud latitudine latitudes breite breitengrad breedte breedtegraad breddgrad " +
      "breddegrad szerokość šířka enlem lintang широта широты 纬度 緯度 위도 العرض",
  ),
  longitude: words(
    "lon lng long longi longitude longtitude longitud longitudine longitudes länge laenge längengrad laengengrad lengte " +
      "lengtegraad längdgrad lengdegrad długość délka boylam bujur долгота долготы 经度 経度 經度 경도 الطول",
  ),
};
const PARTS: [Part, Set<string>][] = [
  [
    "degrees",
    words("d g deg degs degree degrees degrés grad grado grados graus gradi graden градусы град 度"),
  ],
  ["minutes", words("m mm min mins minute minutes minuten minuto minutos minuti primi минуты мин 分")],
  [
    "seconds",
    words("ss sec secs second seconds secondes secondi sek sekunde sekunden seg segundos секунды сек 秒"),
  ],
];
const FILLERS = words(
  "in is of or de dd dm dms ddm dec decimal decimals decimales dezimal wgs epsg geo geog geogr geographic geografische " +
    "geographische geograficzna zeměpisná gps coord coords coordinate coordinates koordinate arc val value signed and",
);
const SURE_MARKS = words(
  "h hem hemi hemis hemisphere hemisferio hemisphäre emisfero halbkugel полушарие 半球 ns sn ew we eo oe ow wo",
);
const LIKELY_MARKS = words("ref dir direction dirección direção richtung card cardinal sign ind indicator");
const CONVENTIONS = words("pos positive positiv plus");
const NEGATIONS = words("neg negative negativ minus");
const UNITS = new Map([
  ...["rad", "radian", "radians"].map((unit) => [unit, 180 / Math.PI] as const),
  ["gon", 0.9],
]);
/** With one of these, "lat" is a latency and "long" an adjective. */
const OTHER_QUANTITIES = words("ms msec millis milliseconds µs usec rtt ping jitter bps kbps mbps gbps term");
const GRID_AXES = new Map<string, Axis>([
  ["y", "latitude"],
  ["northing", "latitude"],
  ["x", "longitude"],
  ["easting", "longitude"],
]);
const GRID_QUALIFIER = /^(?:point|geometry|geom|centroid|location|position|site|tile|cent(?:er|re)|)$/;
/** The ends of a word, such as "SITELATDEG", that has no case or punctuation to split it. */
const GLUED = [
  /^(.*?)(latt?itude|longt?itude)(.*)$/,
  /^(gps|geo|site|user|ut|terminal|cell|station|cent(?:re|er)|dec|decimal|intpt|north|south|east|west|)(lat|long|lon|lng)(|s|[dmh]|dd|dms|ns|ew|[new]|lat|long?|lng|(?:deg|dec|min|sec|hem|dir|ref|sign|north|south|east|west|rad|wgs|in)[a-z]*)$/,
  /^(point|coord|)([xy])(|coord|coordinate)$/,
];
const COMPOUND =
  /(noorder|zuider|ooster|wester)(breedte|lengte)|[北南][纬緯]|[东東西][经経經]|[纬緯经経經]度/gi;

/** The search for a header reads each line several times. */
const known = new RecentCache<Heading>(1000);

function splitCompound(compound: string, side?: string, axis?: string): string {
  if (side) return ` ${side.slice(0, -2)} ${axis} `;
  return compound.endsWith("度")
    ? ` ${compound} `
    : ` ${compound[0]} ${/[纬緯]/.test(compound) ? "lat" : "lon"} `;
}

function wordsOf(heading: string): string[] {
  return heading
    .normalize("NFC")
    .replace(COMPOUND, splitCompound)
    .replace(/([сювз])\. ?([шд])\.?/gi, " $1$2 ")
    .replace(/(?<!\p{L})[öø](?!\p{L})/giu, "ost")
    .replace(/d+[ .°]?mm(?:[ .']?(?:m+|ss))*(?:\.s+)?|nmea/gi, " dms ")
    .replace(/[°º]/g, " deg ")
    .replace(/["″]|''/g, " sec ")
    .replace(/['′](?!\p{L})/gu, " min ")
    .replace(/\+/g, " plus ")
    .replace(/(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1$3 $2$4")
    .split(/[^\p{L}\p{M}]+/u)
    .map(normaliseKey)
    .flatMap((word) => {
      if (axisOf(word)) return [word];
      const pieces = GLUED.map((pattern) => pattern.exec(word))
        .find(Boolean)
        ?.slice(1) ?? [word];
      // "lats" is a plural, and "late" no coordinate.
      if (pieces[2] === "s") return [pieces[0], pieces[1], "ss?"];
      return word === "late" ? [word] : pieces;
    })
    .filter(Boolean);
}

function axisOf(word: string): Axis | undefined {
  if (AXIS_WORDS.latitude.has(word)) return "latitude";
  return AXIS_WORDS.longitude.has(word) ? "longitude" : undefined;
}

function partOf(word: string): Part | undefined {
  return PARTS.find(([, names]) => names.has(word))?.[0];
}

function packingOf(heading: string, all: string[]): Heading["packing"] {
  if (/d\.mm/i.test(heading)) return "dd.mmss";
  if (/dmmss/i.test(heading)) return "ddmmss";
  if (/dmm|nmea/i.test(heading)) return "ddmm";
  return all.includes("dms") ? "unspecified" : undefined;
}

/** `hasMinutes` makes an "s" seconds, not south; `hasMaximum` makes a "min" the minimum. */
function readHeading(text: string, hasMinutes: boolean, hasMaximum: boolean): Heading {
  return known.get(`${hasMinutes} ${hasMaximum} ${text}`, () => analyse(text, hasMinutes, hasMaximum));
}

function analyse(text: string, hasMinutes: boolean, hasMaximum: boolean): Heading {
  const all = (text.length < 120 ? wordsOf(text) : [])
    .map((word) => (/^(?:s|ss\?)$/.test(word) && hasMinutes ? "ss" : word === "ss?" ? "of" : word))
    .map((word) => (word === "min" && hasMaximum ? "minimum" : word));
  const isAngle = !all.some((word) => OTHER_QUANTITIES.has(word));
  const named = [...new Set(all.map(axisOf))].filter((axis) => isAngle && axis !== undefined) as Axis[];
  const gridAxes = named.length > 0 ? [] : all.flatMap((word) => GRID_AXES.get(word) ?? []);
  const isSide = (word: string): boolean => {
    const axis = hemisphereOf(word)?.axis;
    return axis !== undefined && (named.length === 0 || named.includes(axis));
  };
  const isAxis = (word: string): boolean =>
    named.length > 0 ? axisOf(word) !== undefined : GRID_AXES.has(word);
  const sets = [FILLERS, SURE_MARKS, LIKELY_MARKS, CONVENTIONS, NEGATIONS, UNITS];
  const isUnknown = (word: string): boolean =>
    !isAxis(word) && !isSide(word) && !partOf(word) && !sets.some((set) => set.has(word));
  const at = all.findIndex(isAxis);
  const qualifier = all.filter(isUnknown).join(" ");
  // The "South" of "South Dakota latitude" is no hemisphere.
  const sides = all.filter(
    (word, index) => isSide(word) && !all.slice(index, Math.max(index, at)).some(isUnknown),
  );
  const parts = new Set(all.flatMap((word) => partOf(word) ?? []));
  const has = (set: Set<string>): boolean => all.some((word) => set.has(word));
  const isOneSide = new Set(sides.map((word) => hemisphereOf(word)?.side)).size === 1;
  const positive = /\+ ?(\p{L}+)|(\p{L}+) ?(?:= ?)?\+/u.exec(text)?.slice(1).find(Boolean) ?? "";
  const isNegated = has(NEGATIONS) || /[([,;] ?[-−] ?=? ?\p{L}|\p{L} ?[-−][)\]]/u.test(text);
  const soleSide = isOneSide && !isNegated ? sides[0] : "";
  // Alone, "Z" is a height and "L" a length.
  const plainSides = /\d/.test(text) ? [] : sides.filter((word) => word.length > 1 || "nsew".includes(word));
  const sideAxes = [...new Set(plainSides.flatMap((word) => hemisphereOf(word)?.axis ?? []))];
  const bareAxes = GRID_QUALIFIER.test(qualifier) ? (gridAxes.length > 0 ? gridAxes : sideAxes) : [];
  const isMark = has(SURE_MARKS) || (sides.length > 1 && !isOneSide);
  return {
    axes: named.length > 0 ? named : bareAxes,
    rank:
      named.length === 0
        ? gridAxes.length > 0
          ? 3
          : 4
        : all.slice(at).some(isUnknown)
          ? 2
          : qualifier
            ? 1
            : 0,
    qualifier,
    part: parts.size === 1 ? [...parts][0] : undefined,
    hemisphere: isSide(positive) ? positive : soleSide,
    isConvention: has(CONVENTIONS),
    marks: isMark ? "surely" : has(LIKELY_MARKS) ? "perhaps" : undefined,
    degreesPerUnit: all.map((word) => UNITS.get(word)).find(Boolean) ?? 1,
    packing: packingOf(text, all),
  };
}

/** Headings are read together, as "lat_s" and "lat_min" mean one thing beside "lat_m" or "lat_max" and another alone. */
export function readHeadings(texts: readonly string[]): Heading[] {
  const alone = texts.map((text) => readHeading(text, false, false));
  const hasMaximum = alone.some(({ axes, qualifier }) => axes.length > 0 && /\bmax\b/.test(qualifier));
  const isMinutes = (column: number): boolean =>
    alone[column]?.part === "minutes" && !alone[column].qualifier.includes("max");
  const hasMinutes = !hasMaximum && alone.some(({ axes }, column) => axes.length > 0 && isMinutes(column));
  const headings = texts.map((text, column) => {
    const isSeconds = !alone[column].part && (hasMinutes || isMinutes(column - 1));
    return isSeconds || hasMaximum ? readHeading(text, isSeconds, hasMaximum) : alone[column];
  });
  // In "s_lat" beside "s_lon" the letter is a name, such as "start", and no hemisphere.
  const isName = ({ axes, hemisphere }: Heading): boolean =>
    headings.some((other) => other.rank < 3 && other.axes[0] !== axes[0] && other.qualifier === hemisphere);
  return headings.map((heading) =>
    heading.hemisphere && heading.rank < 3 && isName(heading)
      ? { ...heading, rank: 1, qualifier: heading.hemisphere, hemisphere: "" }
      : heading,
  );
}

/** Whether the heading can be that of an axis's degrees, whole or with their fraction. */
export function isDegreesOf(axis: Axis, { axes, part }: Heading): boolean {
  return axes.length === 1 && axes[0] === axis && (part ?? "degrees") === "degrees";
}
