// Trees of settings, as scenario files and objects hold them. Nothing here changes its arguments.
import { InputError } from "../../runtime/errors.js";

export type Settings = Record<string, unknown>;
export type SettingPath = readonly PropertyKey[];

export const MAX_DEPTH = 32;

export function isSettings(value: unknown): value is Settings {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** By own keys only, so that no path leads into a prototype. */
export function valueAt(tree: unknown, path: SettingPath): unknown {
  return path.reduce(
    (node: unknown, key) =>
      typeof node === "object" && node !== null && Object.hasOwn(node, key)
        ? Reflect.get(node, key)
        : undefined,
    tree,
  );
}

/** Throws for what no schema should be shown: a tree that contains itself, or a key that JavaScript reserves. */
export function checkTree(tree: unknown, source: string, path: string[] = []): void {
  if (!isSettings(tree) && !Array.isArray(tree)) return;
  if (path.length > MAX_DEPTH) {
    throw new InputError(`${source}: "${path[0]}" contains itself or is nested over ${MAX_DEPTH} deep.`);
  }
  for (const [key, value] of Object.entries(tree)) {
    if (key === "__proto__")
      throw new InputError(`${source}: unknown setting "${[...path, key].join(".")}". Remove it.`);
    checkTree(value, source, [...path, key]);
  }
}

/** Groups merge key by key; lists and other values replace. */
export function merge(base: unknown, over: unknown): unknown {
  if (over === undefined) return base;
  if (!isSettings(over)) return over;
  const under = isSettings(base) ? base : {};
  const changed = Object.entries(over)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, merge(valueAt(under, [key]), value)]);
  return { ...under, ...Object.fromEntries(changed) };
}

/** "sites.0.latDeg" or "sites[0].latDeg". */
export function splitPath(text: string): string[] {
  const keys = text.replace(/\[(\d+)\]/g, ".$1").split(".");
  if (keys.length <= MAX_DEPTH && !keys.includes("") && !keys.includes("__proto__")) return keys;
  throw new InputError(`"${text}" is not a setting's path, such as constellation.altitudeKm.`);
}

/** Merges `value` in at a path. `defaults` gives the schema's value at a path, for lists that only it has. */
export function withValue(
  tree: unknown,
  path: readonly string[],
  value: unknown,
  defaults: (path: SettingPath) => unknown,
  depth = 0,
): unknown {
  if (depth === path.length) return merge(tree, value);
  const key = path[depth];
  const isIndex = /^\d+$/.test(key);
  const fallback = isIndex && tree === undefined ? defaults(path.slice(0, depth)) : undefined;
  const node = Array.isArray(fallback) ? fallback : isIndex ? (tree ?? []) : tree;
  const child = withValue(valueAt(node, [key]), path, value, defaults, depth + 1);
  if (!Array.isArray(node)) return { ...(isSettings(node) ? node : {}), [key]: child };
  if (isIndex && Number(key) <= node.length) return node.toSpliced(Number(key), 1, child);
  throw new InputError(
    `${path.join(".")}: ${path.slice(0, depth).join(".")} is a list of ${node.length}. ` +
      `Give an index from 0, or ${node.length} to add an item.`,
  );
}

/** Applies `change` to the text under every key named `file`. */
export function mapFiles(tree: unknown, change: (path: string) => string): unknown {
  if (Array.isArray(tree)) return tree.map((item) => mapFiles(item, change));
  if (!isSettings(tree) || Object.getPrototypeOf(tree) !== Object.prototype) return tree;
  return Object.fromEntries(
    Object.entries(tree).map(([key, value]) => [
      key,
      key === "file" && typeof value === "string" ? change(value) : mapFiles(value, change),
    ]),
  );
}
