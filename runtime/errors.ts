import { closest, distance } from "fastest-levenshtein";

/** Bad input from a user: a file, setting, name or action. The command line prints it and exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** Thrown under `strict: true` for a well-formed action that breaks a constraint. */
export class ConstraintError extends InputError {
  override name = "ConstraintError";
}

/** The nearest of `known`, if there is a near one, and all of them. */
export function alternatives(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There are none to choose from.";
  const lowered = known.map((option) => option.toLowerCase());
  const wanted = name.toLowerCase();
  const byPrefix = lowered.find((option) => wanted.length > 2 && option.startsWith(wanted));
  const nearest = byPrefix ?? closest(wanted, lowered);
  const isNear = byPrefix !== undefined || distance(wanted, nearest) <= Math.max(2, name.length / 2);
  const suggestion = isNear ? `Did you mean "${known[lowered.indexOf(nearest)]}"? ` : "";
  return `${suggestion}Choose from: ${known.join(", ")}.`;
}

/** Looks `name` up in a table, or throws an error that lists the alternatives. */
export function lookUp<Value>(kind: string, name: string, table: Readonly<Record<string, Value>>): Value {
  if (typeof name !== "string") {
    throw new InputError(`The ${kind} must be given by name. Choose from: ${Object.keys(table).join(", ")}.`);
  }
  if (Object.hasOwn(table, name)) return table[name];
  throw new InputError(`Unknown ${kind} "${name}". ${alternatives(name, Object.keys(table))}`);
}
