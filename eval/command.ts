// The command line that regenerates a result.
import { relative } from "node:path";
import { importedModules } from "../runtime/imports.js";
import type { EnvChoice } from "./types.js";

/** What --country chooses. */
export const COUNTRY_ENV_ID = "BeamConstellation-v1";

/** Whether --country, --users and --at also replace the preset's ground and load. */
export function servesCountries(env: string): boolean {
  return env === COUNTRY_ENV_ID || env === "BeamConstellation-v0";
}

const PATH_FLAGS: Record<string, string> = {
  steps: "--steps",
  "constellation.file": "--elements",
  "users.file": "--users",
  time: "--time",
  windowHours: "--window",
};

/** Joins words for a POSIX shell. */
export function shellLine(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(" ");
}

export function importWords(): string[] {
  return importedModules().flatMap((path) => ["--import", relative(".", path)]);
}

export function scenarioWords({ env, scenario = {}, set = {}, reward }: EnvChoice): string[] {
  const layer: { extends?: string } = typeof scenario === "string" ? { extends: scenario } : scenario;
  const { extends: name, ...settings } = layer;
  // With --elements, the command line would add a window that this run did not have.
  const gainsWindow = set["constellation.file"] && !set.time && set.windowHours === undefined;
  const resetsGround = servesCountries(env) && Boolean(set["users.file"] ?? set["area.centre"]);
  return [
    ...importWords(),
    ...["--env", env],
    ...(name === undefined ? [] : ["--scenario", name]),
    ...(reward === undefined ? [] : ["--reward", reward]),
    ...Object.entries(settings).flatMap(setWords),
    // Named flags apply before any --set, so they can stand only for settings that nothing came before.
    ...settingWords(Object.entries(set), Object.keys(settings).length === 0 && !gainsWindow && !resetsGround),
  ];
}

function settingWords(settings: [string, unknown][], mayUseFlags: boolean): string[] {
  if (settings.length === 0) return [];
  const [first, ...rest] = settings;
  const flagged = mayUseFlags ? flagWords(first) : undefined;
  return [...(flagged ?? setWords(first)), ...settingWords(rest, flagged !== undefined)];
}

function flagWords([path, value]: [string, unknown]): string[] | undefined {
  if (value === null || value === undefined) return undefined;
  if (Object.hasOwn(PATH_FLAGS, path)) return [PATH_FLAGS[path], String(value)];
  const { latDeg, lonDeg } = value as { latDeg?: number; lonDeg?: number };
  const isCentre = path === "area.centre" && latDeg !== undefined && lonDeg !== undefined;
  return isCentre ? ["--at", `${latDeg},${lonDeg}`] : undefined;
}

function setWords([path, value]: [string, unknown]): string[] {
  return value === undefined ? [] : ["--set", `${path}=${JSON.stringify(value)}`];
}
