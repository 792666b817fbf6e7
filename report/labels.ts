// Scenarios and settings in words for a reader.
import { allDefinitions } from "../env/make.js";
import type { GeoPoint } from "../env/physics/geometry.js";
import { largestCityNear } from "../env/scenario/cities.js";
import { countryCode, countryName } from "../env/scenario/country/towns.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { isSettings, valueAt } from "../env/scenario/settings.js";
import type { Evaluation } from "../eval/types.js";
import { fileName, withoutFolders } from "./paths.js";

/** Settings carry their units at the ends of their names. */
const UNITS = Object.entries({
  DbwPerMhz: "dBW/MHz",
  BitPerHz: "bit/s/Hz",
  MmPerHour: "mm/h",
  Mbps: "Mbit/s",
  Mbit: "Mbit",
  Kbit: "kbit",
  Ghz: "GHz",
  Mhz: "MHz",
  Dbw: "dBW",
  Dbi: "dBi",
  Db: "dB",
  Deg: "°",
  Km: "km",
  Ms: "ms",
  Hours: "h",
  Slots: "slots",
  W: "W",
  K: "K",
  M: "m",
  S: "s",
});
const NEAR_KM = 60;
const MAX_NAMED_CHANGES = 2;
const GROUND_GROUPS = ["users", "area", "traffic"];
const DEFAULTS = "the defaults";

/** "traffic.loadMbps" is "Traffic load (Mbit/s)". */
export function settingLabel(path: string): string {
  const [suffix = "", unit] = UNITS.find(([end]) => new RegExp(`[a-z]${end}$`).test(path)) ?? [];
  const words = path
    .slice(0, path.length - suffix.length)
    .replace(/^(.+)\.count$/, "number of $1")
    .replace(/\.|(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase()
    .replace(/\b(csi|eirp|epfd|snr|sinr|inr)\b/g, (word) => word.toUpperCase());
  return `${words.charAt(0).toUpperCase()}${words.slice(1)}${unit ? ` (${unit})` : ""}`;
}

function placeText(centre: GeoPoint): string {
  const degrees = (value: number, sides: string): string =>
    `${Number(Math.abs(value).toFixed(2))}°${sides[Number(value < 0)]}`;
  const point = `${degrees(centre.latDeg, "NS")} ${degrees(centre.lonDeg > 180 ? centre.lonDeg - 360 : centre.lonDeg, "EW")}`;
  const city = largestCityNear(centre, NEAR_KM);
  return city ? `around ${city} (${point})` : `around ${point}`;
}

/** Saved results may name a country that this release does not know. */
function countryText(text: string): string {
  try {
    return countryName(countryCode(text));
  } catch {
    return text;
  }
}

/** By dotted path. A setting that `scenario` lacks, as it was added later, is no change. */
export function changedSettings(scenario: unknown, base: unknown, path = ""): [string, unknown][] {
  if (isSettings(scenario) && isSettings(base) && path !== "area.centre.")
    return Object.entries(scenario).flatMap(([key, value]) =>
      changedSettings(value, base[key], `${path}${key}.`),
    );
  return JSON.stringify(scenario) === JSON.stringify(base) ? [] : [[path.slice(0, -1), scenario]];
}

type Named = Pick<Evaluation, "env" | "scenarioName" | "scenario">;

/** The real ground and sky if there are any, and the preset with what was changed in it. */
export function describeScenario({ env, scenarioName, scenario }: Named): { place: string; preset: string } {
  const definition = allDefinitions().find(({ id }) => id === env);
  const isPreset = definition !== undefined && Object.hasOwn(definition.presets, scenarioName);
  const base = definition ? resolveScenario(definition, isPreset ? scenarioName : undefined) : scenario;
  const changes = new Map(changedSettings(scenario, base));
  const word = (path: string, text: (value: never) => string): string[] => {
    const isChanged = changes.delete(path);
    const value = valueAt(scenario, path.split("."));
    return isChanged && value ? [text(value as never)] : [];
  };
  // Such a preset is named for its country, whose load goes with it.
  const hasOtherGround =
    valueAt(base, ["users", "country"]) !== undefined &&
    ["users.country", "users.file", "area.centre"].some((path) => changes.has(path));
  if (hasOtherGround && valueAt(scenario, ["traffic", "loadMbps"]) === null)
    changes.delete("traffic.loadMbps");
  const place = [
    ...word("users.file", fileName),
    ...word("users.country", countryText),
    ...word("area.centre", placeText),
    ...word("constellation.file", (path: string) => `under ${fileName(path)}`),
  ].join(" ");
  if (!isPreset) return { place, preset: fileName(scenarioName) };
  // A notice gives these two.
  changes.delete("time");
  changes.delete("windowHours");
  const named = [...changes].map(([path, value]) =>
    withoutFolders(`${path}=${JSON.stringify(value)}`.replaceAll('"', ""), scenario),
  );
  const isBrief = named.length <= MAX_NAMED_CHANGES && named.join().length <= 70;
  const changed = isBrief ? named.join(" and ") : "other settings";
  // Presets that differ only in their ground have the default sky and payload.
  const isPlain =
    hasOtherGround &&
    Object.keys(definition.presets[scenarioName].settings).every((key) => GROUND_GROUPS.includes(key));
  const name = isPlain ? DEFAULTS : scenarioName;
  return { place, preset: named.length > 0 ? `${name} with ${changed}` : name };
}

/** For a table's title: the environment, the place and the settings. */
export function scenarioHeading(named: Named): string {
  const { place, preset } = describeScenario(named);
  return [named.env, place, preset.startsWith(DEFAULTS) ? preset : `scenario ${preset}`]
    .filter(Boolean)
    .join(", ");
}

/** "SNR" where the environment's links have no interference in their rates, and else "SINR". */
export function sinrName({ metricSpecs }: Pick<Evaluation, "metricSpecs">): string {
  return metricSpecs.some(({ name, label }) => name === "sinrDb" && /\bSNR\b/.test(label)) ? "SNR" : "SINR";
}

/** A run over Jakarta is titled by that, and not by the preset that gave its other settings. */
export function scenarioTitle(named: Named): string {
  const { place, preset } = describeScenario(named);
  return `${named.env}, ${place || preset}`;
}
