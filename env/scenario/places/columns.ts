// The usual names of columns and GeoJSON properties.
import { normaliseKey } from "../table.js";

const ANGLE_UNIT = "(?:in|deg|degs|degrees?|grad|dd|dms|dec|decimal|wgs84|0(?:to)?360|4326)*";
const WEIGHT_UNIT = String.raw`(?:in|[kmg]?bps|[kmg]?bits?|max|total|est|\d{4})*`;

/** For each role, patterns of normalised keys from the surest to the least sure. */
const NAMES = {
  latitude: [
    `(?:lat|latt?itude|latitud|latitudine|breite|breitengrad)${ANGLE_UNIT}(?:n|north)?`,
    `.+latitude${ANGLE_UNIT}|(?:gps|geo|site|user|ut|terminal|cell|station|cent(?:re|er))lat${ANGLE_UNIT}`,
    "(?:point)?y(?:coord)?",
  ],
  longitude: [
    `(?:lon|lng|long|longt?itude|longitud|longitudine|lange|laenge|langengrad|laengengrad)${ANGLE_UNIT}(?:e|east)?`,
    `.+longitude${ANGLE_UNIT}|(?:gps|geo|site|user|ut|terminal|cell|station|cent(?:re|er))(?:lon|lng|long)${ANGLE_UNIT}`,
    "(?:point)?x(?:coord)?",
  ],
  h3: [".*h3.*|hex(?:agon)?(?:id|index)?"],
  weight: [
    "weights?",
    "demand",
    "traffic|load",
    "users|subscribers|terminals",
    "population|pop|inhabitants|einwohner",
  ].map((names) => `(?:${names})${WEIGHT_UNIT}`),
  // Taken only if it holds numbers: "Peak demand (kW)", but not "Traffic class".
  likelyWeight: [".*(?:weight|demand|traffic|population|gewicht|poids|peso).*"],
  name: [
    "name",
    "(?:site|city|place|station|terminal|user|cell)?(?:name)?|label|title|nom|nombre",
    "(?:site|station|terminal|user|cell)?id",
  ],
};

export type Role = keyof typeof NAMES;

const PATTERNS = Object.fromEntries(
  Object.entries(NAMES).map(([role, names]) => [role, names.map((name) => new RegExp(`^(?=.)(?:${name})$`))]),
);

/** The indices of the headings that fit a role, in groups from the best fit down. */
export function columnsFor(role: Role, headings: readonly string[]): number[][] {
  const keys = headings.map(normaliseKey);
  return PATTERNS[role]
    .map((pattern) => keys.flatMap((key, index) => (key.length < 80 && pattern.test(key) ? [index] : [])))
    .filter((indices) => indices.length > 0);
}
