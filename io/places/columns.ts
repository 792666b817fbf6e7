// The usual names of the columns that are no part of an angle.
import { normaliseKey } from "../table.js";

const RATE = "[kmgt](?:bps|bitps|bits?(?:per)?(?:s|sec|second)?)|bps";
const WEIGHT_UNIT = String.raw`(?:in|${RATE}|bits?|max|total|est|\d{4})*`;

/** For each role, patterns of normalised keys from the surest to the least sure. */
const NAMES = {
  h3: [".*h3.*|hex(?:agon)?(?:id|index)?"],
  position: [
    "(?:the)?(?:wkt|wkb|geom|geometry|geog|geography|shape|centroid)+|(?:geo|gps)?(?:point(?:2d)?|location|position|coord(?:inate)?s?)|gps|geo|koordinaten|coordonnees|coordenadas",
  ],
  crs: ["(?:epsg|srid|crs|srs)(?:code)?"],
  weight: [
    "weights?",
    "demand",
    "traffic|load",
    RATE,
    "users|subscribers|terminals",
    "population|pop|inhabitants|einwohner",
  ].map((names) => `(?:${names})${WEIGHT_UNIT}`),
  // "Peak rate (Mbit/s)" is demand, whatever else it says.
  rate: [`.*(?:${RATE})`, ".*[kmgt]bps.*"],
  likelyWeight: [
    ".*(?:weight|demand|traffic|population|gewicht|poids|peso).*",
    ".*(?:throughput|datarate|bitrate|subscribers|households|customers|habitant|poblacion|populacao|bevolkerung|人口).*",
  ],
  name: [
    "name",
    "(?:site|city|place|station|terminal|user|cell)?(?:name)?|label|title|nom|nome|nombre|naam|名称|название",
    "(?:site|station|terminal|user|cell)?id",
  ],
  id: [
    "(?:user|terminal|ue|ut|cell|site|station|node|beam|device|customer|subscriber|)(?:id|index|idx|number|no|name|code|)",
  ],
  rowNumber: ["(?:o?fid|objectid|gid|index|idx|row|no|nr|unnamed0)"],
};

export type Role = keyof typeof NAMES;

const PATTERNS = Object.fromEntries(
  Object.entries(NAMES).map(([role, names]) => [role, names.map((name) => new RegExp(`^(?=.)(?:${name})$`))]),
);

/** The indices of the headings that fit a role, in groups from the best fit down. A nested field also goes by its last key. */
export function columnsFor(role: Role, headings: readonly string[]): number[][] {
  const keysOf = (spell: (heading: string) => string): string[] =>
    headings.map((heading) => (heading.length < 120 ? normaliseKey(spell(heading)) : ""));
  const whole = keysOf((heading) => heading.replace(/([kmg])b\/s/i, "$1bps"));
  const last = keysOf((heading) => /^\w[\w.]*\.(\w+)$/.exec(heading)?.[1] ?? "");
  return [whole, last]
    .flatMap((keys) =>
      PATTERNS[role].map((pattern) => [...keys.keys()].filter((index) => pattern.test(keys[index]))),
    )
    .filter((indices) => indices.length > 0);
}
