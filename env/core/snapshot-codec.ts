// Turns an environment's state into a snapshot's JSON and back. The state is given as named parts, each a
// number, an array of numbers of fixed length, an object with `save` and `load`, or a record of further parts.
import { isTypedArray } from "./plain-data.js";
import type { NumericArray } from "./spaces.js";

interface SelfSaving<State> {
  save(): State;
  load(state: State): void;
}

/** The JSON that `saveParts` makes of `Part`. */
export type Saved<Part> = Part extends number
  ? number
  : Part extends NumericArray | number[]
    ? number[]
    : Part extends SelfSaving<infer State>
      ? State
      : { [Name in keyof Part]: Saved<Part[Name]> };

function isNumbers(part: unknown): part is NumericArray | number[] {
  return isTypedArray(part) || Array.isArray(part);
}

function isSelfSaving(part: unknown): part is SelfSaving<unknown> {
  return typeof (part as Partial<SelfSaving<unknown>>).save === "function";
}

function savePart(part: unknown): unknown {
  if (typeof part === "number") return part;
  if (isNumbers(part)) return Array.from(part);
  return isSelfSaving(part) ? part.save() : saveParts(part as object);
}

/** A JSON-safe copy of `parts`, under the same names. */
export function saveParts<Parts extends object>(parts: Parts): Saved<Parts> {
  return Object.fromEntries(
    Object.entries(parts).map(([name, part]) => [name, savePart(part)]),
  ) as Saved<Parts>;
}

/**
 * Copies `saved` into `parts`, in place and in the order of `parts`, and throws at the first part that does
 * not fit. Gives `parts`, from which a caller that passed a literal reads its lone numbers.
 */
export function loadParts<Parts extends object>(parts: Parts, saved: NoInfer<Saved<Parts>>): Parts {
  for (const [name, part] of Object.entries(parts)) {
    const value: unknown = (saved as Record<string, unknown> | undefined)?.[name];
    if (value === undefined || value === null) throw new Error(`its ${name} is missing`);
    if (typeof part === "number") {
      if (!Number.isFinite(value)) throw new Error(`its ${name} must be a number`);
      Object.assign(parts, { [name]: value });
    } else if (isNumbers(part)) {
      if (!isNumbers(value) || value.length !== part.length || !value.every(Number.isFinite)) {
        throw new Error(`its ${name} must be ${part.length} numbers`);
      }
      for (let index = 0; index < part.length; index++) part[index] = value[index];
    } else if (isSelfSaving(part)) {
      part.load(value);
    } else {
      loadParts(part, value);
    }
  }
  return parts;
}
