// Countries' codes and names: those of ISO 3166-1 (the iso-3166 package), and the everyday ones of Unicode's CLDR.
import { distance } from "fastest-levenshtein";
import { iso31661 } from "iso-3166/1.js";
import { host } from "../../host.js";

const OTHER_NAMES: Record<string, string> = {
  uk: "GB",
  britain: "GB",
  greatbritain: "GB",
  america: "US",
  uae: "AE",
  turkey: "TR",
  drc: "CD",
  drcongo: "CD",
  democraticrepublicofthecongo: "CD",
  congo: "CG",
  republicofthecongo: "CG",
  burma: "MM",
  macau: "MO",
  svalbard: "SJ",
  peoplesrepublicofchina: "CN",
  xkx: "XK",
  vatican: "VA",
  holyseevaticancitystate: "VA",
};

/** Kosovo has no ISO code, and GeoNames gives it this one. */
const KOSOVO = "XK";
/** The words of a full title, such as "Federal Republic of Germany". */
const TITLES =
  /\b(?:federal|federative|democratic|peoples|socialist|islamic|arab|united|independent|republic|kingdom|principality|commonwealth|sultanate|grand duchy|state|union)\b/g;

let codesByKey: Map<string, string> | undefined;

export function countryName(code: string): string {
  return new Intl.DisplayNames("en", { type: "region" }).of(code) ?? code;
}

function wordsOf(name: string): string[] {
  const plain = name
    .normalize("NFD")
    .toLowerCase()
    .replace(/[\p{M}'’.]/gu, "")
    .replace(/\bsaint\b/g, "st");
  return plain.split(/[^a-z\d]+/).filter((word) => !/^(?:the|and|of|)$/.test(word));
}

/** Several keys, so that neither spaces nor order matter: "Viet Nam" is "Vietnam", and "Korea, Republic of" is "Republic of Korea". */
function keysOf(name: string): string[] {
  const words = wordsOf(name);
  return [
    words.join(""),
    words.toSorted().join(" "),
    name
      .normalize("NFD")
      .toLowerCase()
      .replace(/[^a-z\d]/g, "")
      .replace(/^saint/, "st"),
  ];
}

function listNames(): Map<string, string> {
  const codes = [...iso31661.map(({ alpha2 }) => alpha2), KOSOVO];
  const { cityMapping } = host().load("city-timezones") as {
    cityMapping: { iso2: unknown; iso3: unknown; country: string }[];
  };
  const short = new Intl.DisplayNames("en", { type: "region", style: "short" });
  const atlasNames = new Map(
    cityMapping.flatMap(
      ({ iso2, iso3, country }) =>
        [
          [country, `${iso2}`],
          [`${iso3}`, `${iso2}`],
        ] as const,
    ),
  );
  // Of two entries with one key, the later is used.
  const names = [
    ...Object.entries(OTHER_NAMES),
    ...[...atlasNames].filter(([, code]) => codes.includes(code)),
    ...codes.flatMap((code) => [countryName(code), short.of(code) ?? code].map((name) => [name, code])),
    ...iso31661.flatMap(({ alpha2, alpha3, numeric, name }) =>
      [alpha2, alpha3, numeric, name].map((each) => [each, alpha2]),
    ),
  ];
  return new Map(
    names.flatMap(([name, code]) =>
      keysOf(name)
        .filter(Boolean)
        .map((key) => [key, code] as const),
    ),
  );
}

/** Nothing for a name that is unknown, or that two countries share, as "Korea" is. */
export function codeOfName(name: string): string | undefined {
  codesByKey ??= listNames();
  const words = wordsOf(name).join(" ");
  // Both Congos and both Chinas differ only in their titles.
  const untitled = /congo|china/.test(words) ? "" : words.replace(TITLES, "");
  const keys = [...keysOf(name), ...(untitled.trim().length > 3 ? keysOf(untitled) : [])];
  return keys.map((key) => codesByKey?.get(key)).find(Boolean);
}

/** The countries with a name that holds this one; or else with one that is a slip away from it. */
export function codesLike(name: string): string[] {
  codesByKey ??= listNames();
  const [key] = keysOf(name);
  const names = key.length > 3 ? [...codesByKey].filter(([each]) => each.length > 3) : [];
  const tests = [
    (each: string): boolean => each.split(" ").includes(key),
    (each: string): boolean => distance(each, key) === 1,
    (each: string): boolean => each.includes(key),
    (each: string): boolean => key.length > 5 && distance(each, key) === 2,
  ];
  const found = tests.map((test) => names.filter(([each]) => test(each))).find(({ length }) => length > 0);
  return [...new Set(found?.map(([, code]) => code))];
}
