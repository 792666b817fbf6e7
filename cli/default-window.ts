import { readCheckpoint } from "../agents/networks/checkpoint.js";
import { definitionOf } from "../env/make.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { valueAt } from "../env/scenario/settings.js";
import type { EnvChoice } from "../eval/types.js";

/** Whether a scenario could draw its starts from a window, and says neither when to start nor over how long. */
export function leavesTimeOpen({ env, scenario, set = {} }: EnvChoice): boolean {
  const { time, windowHours } = resolveScenario(definitionOf(env), scenario, set) as Record<string, unknown>;
  return time === null && windowHours === null && !Object.hasOwn(set, "windowHours");
}

/** A run that began at one instant, as those of version 0.1.0 did, resumes with the flags that began it. */
export function runHasWindow(folder: string): boolean {
  return typeof valueAt(readCheckpoint(folder).settings, ["scenario", "windowHours"]) === "number";
}
