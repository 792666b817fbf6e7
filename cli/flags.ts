// Parsers for commander's options, and the flags that commands share.
import { createRequire } from "node:module";
import { type Command, InvalidArgumentError } from "commander";
import type { GeoPoint } from "../env/physics/geometry.js";
import { envOfScenarioFile, looksLikePath } from "../env/scenario/layers.js";
import { COUNTRY_ENV_ID, servesCountries } from "../eval/command.js";
import type { EnvChoice } from "../eval/types.js";
import { readDegrees } from "../io/places/degrees.js";
import { InputError } from "../runtime/errors.js";
import { importModules } from "../runtime/imports.js";
import { divertStandardOutput } from "./output.js";

// `Number` alone would also take "", "0x10" and "Infinity".
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
// As in env/make.ts, which would load every environment before --help could print.
const DEFAULT_ENV_ID = "BeamFrequency-v0";
const DEFAULT_WINDOW_HOURS = 24;
export const MAX_WORKERS = 256;

function numberParser(isAllowed: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    const value = DECIMAL.test(text.trim()) ? Number(text) : Number.NaN;
    if (Number.isFinite(value) && isAllowed(value)) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

function rangeText(min: number, max: number): string {
  if (max < Number.MAX_SAFE_INTEGER) return ` from ${min} to ${max}`;
  return Number.isFinite(min) ? `, ${min} or more` : "";
}

/** A parser of finite numbers within inclusive bounds. */
export function numberIn(min = -Infinity, max = Infinity): (text: string) => number {
  return numberParser((value) => value >= min && value <= max, `a number${rangeText(min, max)}`);
}

/** A parser of whole numbers within inclusive bounds. */
export function integerIn(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const isAllowed = (value: number): boolean => Number.isInteger(value) && value >= min && value <= max;
  return numberParser(isAllowed, `a whole number${rangeText(min, max)}`);
}

export const parsePositiveNumber = numberParser((value) => value > 0, "a number above 0");

export function parseLatLon(text: string): GeoPoint {
  const [lat, lon = "", ...more] = text.split(",");
  const latDeg = readDegrees(lat, "latitude");
  const lonDeg = readDegrees(lon, "longitude");
  if (latDeg === undefined || lonDeg === undefined || more.length > 0) {
    throw new InvalidArgumentError("It must be LAT,LON in degrees, such as 48.1,11.6 or -33.9,-70.7.");
  }
  if (Math.abs(latDeg) > 90) {
    throw new InvalidArgumentError("The latitude comes first, and must be from -90 to 90.");
  }
  if (lonDeg < -180 || lonDeg > 360) {
    throw new InvalidArgumentError("The longitude must be from -180 to 360.");
  }
  return { latDeg, lonDeg };
}

/** Comma-separated names. A repeated flag adds to the list. */
export function parseNames(text: string, earlier: string[] = []): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.includes("")) throw new InvalidArgumentError("It must be names with one comma between them.");
  return [...earlier, ...names];
}

type Setting = [path: string, value: unknown];

export function parseSetting(text: string, earlier: Setting[] = []): Setting[] {
  const [, path, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (path === undefined || path.split(".").includes("")) {
    throw new InvalidArgumentError("It must be path=value, such as constellation.altitudeKm=600.");
  }
  // Loaded here so that commands without --set start sooner.
  const yaml: typeof import("yaml") = createRequire(import.meta.url)("yaml");
  try {
    return [...earlier, [path, yaml.parse(value, { logLevel: "error" })]];
  } catch (error) {
    const [reason] = (error as Error).message.split(/:?\n/);
    throw new InvalidArgumentError(`Its value must be YAML, such as 3, true, text or [1, 2]: ${reason}.`);
  }
}

/** Adds `--import FILE`. The modules are loaded before the command's action runs. */
export function addImportFlag(command: Command): Command {
  return command
    .option(
      "--import <file>",
      "load a module that registers an environment; repeatable",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .hook("preAction", async () => {
      const restore = divertStandardOutput();
      await importModules(command.opts().import ?? []).finally(restore);
    });
}

export interface ScenarioFlags {
  env?: string;
  scenario?: string;
  reward?: string;
  steps?: number;
  elements?: string;
  users?: string;
  at?: GeoPoint;
  country?: string;
  time?: string;
  window?: number;
  set?: Setting[];
}

export function addScenarioFlags(command: Command): Command {
  return addImportFlag(
    command
      .option("--env <id>", `the environment (default: the scenario file's, or ${DEFAULT_ENV_ID})`)
      .option("--scenario <name|file>", "a preset, or a YAML or JSON file (default: the first preset)")
      .option("--reward <name>", "the reward (default: the environment's first)")
      .option("--steps <n>", "steps in an episode", integerIn(1))
      .option("--elements <file>", "orbital elements, TLE or OMM, in place of the Walker shell")
      .option("--users <file>", "terminals or cells: CSV, .xlsx, JSON or KML")
      .option("--at <lat,lon>", "the centre of the served area, in degrees", parseLatLon)
      .option("--country <code>", `the country to serve in ${COUNTRY_ENV_ID}: an ISO code or a name`)
      .option("--time <iso>", "the episode's start, such as 2026-05-30T12:00:00Z")
      .option(
        "--window <hours>",
        `each seed draws its start within this span (default: ${DEFAULT_WINDOW_HOURS} with --elements and no --time)`,
        numberIn(0),
      )
      .option("--set <path=value>", "any other setting, its value in YAML; repeatable", parseSetting),
  ).hook("preAction", () => setDefaultWindow(command));
}

/** One instant of a real sky can be twenty times better than the next, and no interval over seeds would show it. */
async function setDefaultWindow(command: Command): Promise<void> {
  const flags: ScenarioFlags & { resume?: boolean; out?: string } = command.opts();
  if (flags.elements === undefined) return;
  const { leavesTimeOpen, runHasWindow } = await import("./default-window.js");
  if (flags.resume && flags.out !== undefined && !runHasWindow(flags.out)) return;
  if (leavesTimeOpen(scenarioFromFlags(flags))) command.setOptionValue("window", DEFAULT_WINDOW_HOURS);
}

/** A preset's country, area and load belong together, so other ground replaces all three. A file keeps its own. */
function groundSettings(env: string, { country, at, users, scenario }: ScenarioFlags): Setting[] {
  if (country !== undefined && !servesCountries(env)) {
    throw new InputError(`--country is for ${COUNTRY_ENV_ID}. Give ${env} its place with --at or --users.`);
  }
  if (country !== undefined && users !== undefined) {
    throw new InputError("--country and --users both say where the demand is. Give one of them.");
  }
  if (!servesCountries(env) || (country ?? at ?? users) === undefined) return [];
  if (scenario !== undefined && looksLikePath(scenario)) {
    return country === undefined
      ? []
      : [
          ["users.country", country],
          ["users.file", null],
        ];
  }
  // A preset that is named keeps its load, so that a file can stand in for its towns.
  if (users !== undefined && scenario !== undefined) return [["area.centre", null]];
  return [
    ["users.country", country ?? null],
    ["area.centre", null],
    ["traffic.loadMbps", null],
  ];
}

/** `const { env, ...options } = scenarioFromFlags(flags)` gives the two arguments of `make`. */
export function scenarioFromFlags(flags: ScenarioFlags): EnvChoice & { set: Record<string, unknown> } {
  const fallback = flags.country === undefined ? DEFAULT_ENV_ID : COUNTRY_ENV_ID;
  const env = flags.env ?? envOfScenarioFile(flags.scenario ?? "") ?? fallback;
  const named: Setting[] = [
    ...groundSettings(env, flags),
    ["steps", flags.steps],
    ["constellation.file", flags.elements],
    ["users.file", flags.users],
    ["area.centre", flags.at],
    ["time", flags.time],
    ["windowHours", flags.window],
  ];
  const set = Object.fromEntries([...named.filter(([, value]) => value !== undefined), ...(flags.set ?? [])]);
  return { env, scenario: flags.scenario, set, reward: flags.reward };
}

export interface OutputFlags {
  out?: string;
  overwrite?: boolean;
  json?: boolean;
  /** False with --no-report. */
  report?: boolean;
}

export function addOutputFlags(command: Command): Command {
  return command
    .option("--out <dir>", "where to write the results (default: a new folder under results/)")
    .option("--overwrite", "replace results that are in that folder")
    .option("--no-report", "do not write report.html and its charts")
    .option("--json", "print one JSON document instead of the table");
}
