// North, south, east and west, in the usual languages.
import { normaliseKey } from "../table.js";

export type Axis = "latitude" | "longitude";
/** North and east are 1. */
export type Side = 1 | -1;

export const AXES = ["latitude", "longitude"] as const;

export interface Hemisphere {
  axis: Axis;
  /** Absent for "O" (Ost or Oeste) and "V" (východ or väst), which are east in one language and west in another. */
  side?: Side;
}

const NAMES: [Axis, Side | undefined, string][] = [
  [
    "latitude",
    1,
    "n north northern nord norte noord norr nördlich nördliche noerdliche nbr nb kuzey utara lu północ sever " +
      "с сш север северная северной 北 北纬 北緯 북 북위 شمال",
  ],
  [
    "latitude",
    -1,
    "s south southern sud sued sur sul zuid z syd sør söder südlich südliche suedliche sbr zb güney selatan ls " +
      "południe jih ю юш юг южная южной 南 南纬 南緯 남 남위 جنوب",
  ],
  [
    "longitude",
    1,
    "e east eastern est este leste l ost oost øst öster östlich östliche oestliche ol doğu timur bt wschód východ " +
      "в вд восток восточная восточной 东 東 东经 東経 東經 동 동경 شرق",
  ],
  [
    "longitude",
    -1,
    "w west western ouest oeste ovest vest väst väster westlich westliche wl batı bati barat bb zachód západ " +
      "з зд запад западная западной 西 西经 西経 西經 서 서경 غرب",
  ],
  ["longitude", undefined, "o v"],
];

const HEMISPHERES = new Map<string, Hemisphere>(
  NAMES.flatMap(([axis, side, names]) =>
    names.split(" ").map((name) => [normaliseKey(name), { axis, side }]),
  ),
);

/** Headings that show which language a doubtful letter is in. */
const LANGUAGE_SIGNS: [letter: string, side: Side, heading: RegExp][] = [
  ["o", 1, /breite|la?e?nge$|la?e?ngengrad|breedte|lengte|^(?:stand)?ort$|^naam$|^stadt$|^einwohner$/],
  ["o", -1, /itud$|itudine$|^(?:nome?|nombre|ville|lieu|ciudad|cidade|citta|lugar|poblacion|populacao)$/],
  ["v", -1, /breddgrad|breddegrad|langdgrad|lengdegrad|^(?:namn|navn)$/],
];

export function hemisphereOf(word: string): Hemisphere | undefined {
  return word.length > 20 ? undefined : HEMISPHERES.get(/^[öø]\.?$/i.test(word) ? "ost" : normaliseKey(word));
}

/** What "O" or "V" means in a file: the opposite of the other words of its longitudes, or as its headings' language has it. */
export function sideOfDoubtful(
  letter: string,
  others: Iterable<string>,
  headings: string[],
): Side | undefined {
  const sides = new Set<Side | undefined>();
  for (const word of others) sides.add(hemisphereOf(word)?.side);
  if (sides.has(1) !== sides.has(-1)) return sides.has(1) ? -1 : 1;
  const keys = headings.map(normaliseKey);
  const signs = LANGUAGE_SIGNS.filter(
    ([each, , pattern]) => each === normaliseKey(letter) && keys.some((key) => pattern.test(key)),
  );
  return signs.length === 1 ? signs[0][1] : undefined;
}
