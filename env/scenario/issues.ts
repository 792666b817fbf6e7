// A schema's complaints, in words that say where and what to write.
import type { z } from "zod";
import { alternatives } from "../../runtime/errors.js";
import { inputJsonSchema, type JsonSchema } from "./json-schema.js";
import type { Layer } from "./layers.js";
import { isSettings, type SettingPath, valueAt } from "./settings.js";
import { excerpt } from "./text.js";

const MAX_MESSAGES = 10;
const FILE_KEYS = ["extends", "env", "version"];
const TYPE_NAMES: Record<string, string> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a group of settings",
};

function describeValue(value: unknown): string {
  if (typeof value === "string") return `the text ${excerpt(value)}`;
  if (Array.isArray(value)) return "a list";
  if (value === null) return "empty (null)";
  if (isSettings(value)) return TYPE_NAMES.object;
  return typeof value === "object" ? `a ${value.constructor.name}` : String(value);
}

/** Zod's error map. A message that a schema gives itself comes first. */
export function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  const found = describeValue(issue.input);
  if (issue.code === "invalid_type") {
    const wanted = TYPE_NAMES[issue.expected] ?? issue.expected;
    return issue.input === undefined ? `missing. Give ${wanted}.` : `must be ${wanted}, not ${found}.`;
  }
  if (issue.code === "invalid_value") {
    const choices = alternatives(
      typeof issue.input === "string" ? issue.input : "",
      issue.values.map(String),
    );
    return `${issue.input === undefined ? "missing" : `cannot be ${found}`}. ${choices}`;
  }
  if (issue.code !== "too_big" && issue.code !== "too_small") return undefined;
  const [words, bound] =
    issue.code === "too_big" ? [["below", "at most"], issue.maximum] : [["above", "at least"], issue.minimum];
  const limit = `${words[issue.inclusive === false ? 0 : 1]} ${bound}`;
  if (typeof issue.input === "number") return `must be ${limit}, not ${found}.`;
  return `its length must be ${limit}, not ${(issue.input as ArrayLike<unknown>).length}.`;
}

/** Every path of keys in a schema, with "*" for a list's items. */
function knownPaths(schema: unknown, path: string[] = []): string[][] {
  if (!isSettings(schema)) return [];
  const { properties = {}, items, anyOf = [], oneOf = [], allOf = [] } = schema as JsonSchema;
  return [
    ...Object.entries(properties).flatMap(([key, child]) => [
      [...path, key],
      ...knownPaths(child, [...path, key]),
    ]),
    ...knownPaths(items, [...path, "*"]),
    ...[...anyOf, ...oneOf, ...allOf].flatMap((option) => knownPaths(option, path)),
  ];
}

function unknownKeyMessage(parent: SettingPath, key: string, known: string[][]): string {
  const group = parent.map((part) => (typeof part === "number" ? "*" : String(part))).join(".");
  const siblings = known
    .filter((path) => path.slice(0, -1).join(".") === group)
    .flatMap((path) => path.slice(-1));
  const choices = [...new Set([...siblings, ...(group ? [] : FILE_KEYS)])].filter((choice) => choice !== key);
  const elsewhere = known
    .filter((path) => path.at(-1) === key && !path.includes("*"))
    .map((path) => `"${path.join(".")}"`);
  const advice = alternatives(key, choices);
  const hint =
    elsewhere.length > 0 && !advice.startsWith("Did") ? `Did you mean ${elsewhere.join(" or ")}? ` : "";
  return `unknown setting. ${hint}${advice}`;
}

/** For a value that fits no option of a union, the complaints of the option that it comes nearest to. */
function unfold(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [issue];
  const isRightType = (option: z.core.$ZodIssue[]): boolean =>
    option.every(({ code, path }) => code !== "invalid_type" || path.length > 0);
  const [nearest = issue.errors[0]] = issue.errors.filter(isRightType).sort((a, b) => a.length - b.length);
  return nearest.flatMap((inner) => unfold({ ...inner, path: [...issue.path, ...inner.path] }));
}

/** In the top layer that has the setting or, if none has, the group that lacks it. */
function locate(layers: Layer[], path: SettingPath): string {
  const layer = layers.findLast(({ settings }) => valueAt(settings, path) !== undefined);
  return layer ? layer.locate(path) : locate(layers, path.slice(0, -1));
}

export function describeIssues(issues: z.core.$ZodIssue[], schema: z.ZodType, layers: Layer[]): string {
  const known = knownPaths(inputJsonSchema(schema));
  const faults = issues.flatMap(unfold).flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => ({
          path: [...issue.path, key],
          say: (): string => unknownKeyMessage(issue.path, key, known),
        }))
      : [{ path: issue.path, say: (): string => issue.message }],
  );
  const lines = faults
    .slice(0, MAX_MESSAGES)
    .map(({ path, say }) => `${locate(layers, path)}${path.join(".") || "scenario"}: ${say()}`);
  if (faults.length > MAX_MESSAGES) lines.push(`... and ${faults.length - MAX_MESSAGES} more.`);
  return lines.join("\n");
}
