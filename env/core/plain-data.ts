// Walks over observations, actions and snapshots: trees of objects, arrays and typed arrays.
import type { NumericArray } from "./spaces.js";

export function isTypedArray(value: unknown): value is NumericArray {
  return ArrayBuffer.isView(value) && !(value instanceof DataView);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** A replacer for `JSON.stringify` that writes typed arrays as plain ones. */
export function withPlainArrays(_key: string, value: unknown): unknown {
  return isTypedArray(value) ? Array.from(value) : value;
}

/** Calls `visit` on `value` and on all that it holds. A typed array is a leaf. */
export function walk(value: unknown, path: string, visit: (value: unknown, path: string) => void): void {
  visit(value, path);
  if (Array.isArray(value)) {
    for (const [index, entry] of value.entries()) walk(entry, `${path}[${index}]`, visit);
  } else if (isRecord(value)) {
    for (const [key, entry] of Object.entries(value)) walk(entry, `${path}.${key}`, visit);
  }
}

function kindOf(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** Says where two values first differ. As in JSON, an absent field equals an undefined one, and 0 equals -0. */
export function firstDifference(one: unknown, other: unknown, path: string): string | undefined {
  if (one === other || Object.is(one, other)) return undefined;
  if (typeof one !== "object" || typeof other !== "object" || kindOf(one) !== kindOf(other)) {
    return `${path} is ${kindOf(one)} against ${kindOf(other)}`;
  }
  if (isRecord(one) && isRecord(other)) {
    for (const key of new Set([...Object.keys(one), ...Object.keys(other)])) {
      const difference = firstDifference(one[key], other[key], `${path}.${key}`);
      if (difference) return difference;
    }
    return undefined;
  }
  const [left, right] = [one, other] as ArrayLike<unknown>[];
  if (left.length !== right.length) return `${path} has ${left.length} entries against ${right.length}`;
  for (let index = 0; index < left.length; index++) {
    if (left[index] === right[index]) continue;
    const difference = firstDifference(left[index], right[index], `${path}[${index}]`);
    if (difference) return difference;
  }
  return undefined;
}

/** Whether two arrays of one length hold the same numbers. */
export function isSame(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
