import type { EnvDefinition } from "../core/definition.js";
import { InputError, lookUp } from "../core/errors.js";

type Settings = Record<string, unknown>;

function isSettings(value: unknown): value is Settings {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function merge(base: unknown, over: unknown): unknown {
  if (!isSettings(base) || !isSettings(over)) return over;
  const merged = { ...base };
  for (const [key, value] of Object.entries(over)) merged[key] = merge(base[key], value);
  return merged;
}

/** Lays a preset or an object, then `set`, over the schema's defaults. Resolving the result changes nothing. */
export function resolveScenario<Scenario>(
  definition: Pick<EnvDefinition<Scenario>, "id" | "schema" | "presets">,
  source: string | object = {},
  set: Settings = {},
): Scenario {
  const { extends: presetName = Object.keys(definition.presets)[0], ...own } = (
    typeof source === "string" ? { extends: source } : source
  ) as Settings;
  let settings = merge(lookUp("scenario", String(presetName), definition.presets).settings, own);
  for (const [path, value] of Object.entries(set)) {
    settings = merge(
      settings,
      path.split(".").reduceRight((inner, key) => ({ [key]: inner }), value),
    );
  }
  const result = definition.schema.safeParse(settings);
  if (result.success) return result.data;
  throw new InputError(
    result.error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`).join("\n"),
  );
}
