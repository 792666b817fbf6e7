// What makes two scenarios the same, across versions that have added settings.

import type { ZodType } from "zod";
import { sha256Hex } from "../core/sha256.js";
import { FIRST_SETTINGS, type SettingNames } from "./first-settings.js";
import { isSettings, merge, type Settings, valueAt } from "./settings.js";

/** The part of `tree` that `names` lists, in their order. */
function listedPart(tree: Settings, names: SettingNames, group = ""): Settings {
  const entries = names[group].split(" ").map((key) => {
    const value = tree[key];
    return [key, isSettings(value) && key in names ? listedPart(value, names, key) : value];
  });
  return Object.fromEntries(entries);
}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  const keys = Object.keys(a);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSame(valueAt(a, [key]), valueAt(b, [key])))
  );
}

/** The part of `tree` that `base` does not hold; undefined if there is none. */
function differingPart(tree: unknown, base: unknown): unknown {
  if (!isSettings(tree) || !isSettings(base)) return isSame(tree, base) ? undefined : tree;
  const entries = Object.entries(tree)
    .map(([key, value]) => [key, differingPart(value, valueAt(base, [key]))])
    .filter(([, part]) => part !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Leaves out the settings that an environment has gained since its first release, while they are at their defaults. */
function withoutLaterDefaults(id: string, scenario: Settings, schema?: ZodType): unknown {
  if (!schema || !Object.hasOwn(FIRST_SETTINGS, id)) return scenario;
  const first = listedPart(scenario, FIRST_SETTINGS[id]);
  const withDefaults = schema.safeParse(first).data ?? schema.safeParse({}).data;
  return merge(first, differingPart(scenario, withDefaults));
}

/** Leaves out paths, so that a snapshot opens where the same files lie elsewhere. */
export function scenarioHash(id: string, scenario: object, schema?: ZodType): string {
  const settings = withoutLaterDefaults(id, scenario as Settings, schema);
  const text = JSON.stringify(settings, (key, value) => (key === "file" && value ? true : value));
  return sha256Hex(text, 16);
}

function changesBetween(before: unknown, after: unknown, path: string[]): string[] {
  if (isSettings(before) && isSettings(after)) {
    const keys = [...new Set([...Object.keys(before), ...Object.keys(after)])];
    return keys.flatMap((key) => changesBetween(before[key], after[key], [...path, key]));
  }
  const [was, is] = [before, after].map((value) => JSON.stringify(value ?? null));
  return was === is ? [] : [`${path.join(".") || "scenario"} ${was}, not ${is}`];
}

/**
 * How a stored scenario differs from another, one "steps 100, not 200" for each setting. A setting that
 * was added after either was stored counts as its default.
 */
export function scenarioChanges(schema: ZodType, stored: object | null, wanted: object | null): string[] {
  const [before, after] = [stored, wanted].map((one) => one && (schema.safeParse(one).data ?? one));
  return changesBetween(before, after, []);
}
