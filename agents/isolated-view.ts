// What a user's agent is given of an environment: a copy, so that nothing it edits reaches anyone else.
import { Random } from "../env/core/random.js";
import { Dict } from "../env/core/spaces.js";
import type { EnvView } from "../env/core/types.js";

/** A copy would lack private fields, and a built-in class's inner state. */
function hasHiddenState(prototype: object | null): boolean {
  if (prototype === null || prototype === Object.prototype || prototype === Dict.prototype) return false;
  return (
    /\.#\w|\[native code\]/.test(`${prototype.constructor}`) ||
    hasHiddenState(Object.getPrototypeOf(prototype))
  );
}

/** An object of the same kind, which still shares the members of `value`. */
function shallowCopy(value: object): object {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return { ...value };
  if (Array.isArray(value)) return [...value];
  if (hasHiddenState(prototype)) return value;
  const blank = value instanceof Dict ? new Dict({}) : {};
  return Object.setPrototypeOf(Object.assign(blank, value), prototype);
}

function copyWhole(value: object): object | undefined {
  if (value instanceof DataView || value instanceof ArrayBuffer || value instanceof Date)
    return structuredClone(value);
  // A Buffer's own slice shares its memory.
  if (ArrayBuffer.isView(value)) return Uint8Array.prototype.slice.call(value);
  if (!(value instanceof Random)) return undefined;
  const random = new Random(0, "copy");
  random.load(value.save());
  return random;
}

/** Unlike `structuredClone`, this keeps classes and functions, such as spaces and antenna patterns. */
function deepCopy<Value>(value: Value, copies: Map<object, object>): Value {
  if (typeof value !== "object" || value === null) return value;
  const known = copies.get(value) ?? copyWhole(value);
  const copy =
    known ?? (value instanceof Map ? new Map() : value instanceof Set ? new Set() : shallowCopy(value));
  copies.set(value, copy);
  if (known || copy === value) return copy as Value;
  if (value instanceof Map && copy instanceof Map)
    for (const [key, member] of value) copy.set(deepCopy(key, copies), deepCopy(member, copies));
  if (value instanceof Set && copy instanceof Set)
    for (const member of value) copy.add(deepCopy(member, copies));
  const members = copy as Record<string, unknown>;
  for (const key of Object.keys(members))
    if (typeof members[key] === "object") members[key] = deepCopy(members[key], copies);
  return copy as Value;
}

/** It is made once for each agent, so a step costs nothing more. It cannot step, restore or peek. */
export function isolatedView<View extends EnvView>(env: View): Pick<View, keyof EnvView> {
  const { id, scenario, facts, rewardName, observationSpace, actionSpace } = env;
  return deepCopy({ id, scenario, facts, rewardName, observationSpace, actionSpace }, new Map());
}

/** An agent that is made of stages needs a copy only if one of them is a user's function. */
export function viewForStages<View extends EnvView>(env: View, stages: object): Pick<View, keyof EnvView> {
  return Object.values(stages).some((stage) => typeof stage === "function") ? isolatedView(env) : env;
}
