import { InputError } from "../../runtime/errors.js";
import type { EnvDefinition } from "../core/definition.js";
import { host } from "../host.js";
import { asContent, withContents } from "./content.js";
import { describeIssues, wordIssue } from "./issues.js";
import { layersOf, plainLayer } from "./layers.js";
import {
  checkTree,
  isSettings,
  mapFiles,
  merge,
  type SettingPath,
  type Settings,
  splitPath,
  valueAt,
  withValue,
} from "./settings.js";
import { storedPath, withStoredSpellings } from "./spellings.js";

/**
 * Lays a preset, a file or an object, then `set`, over the schema's defaults. Paths of files come out absolute,
 * and resolving the result changes nothing.
 */
export function resolveScenario<Scenario>(
  definition: Pick<EnvDefinition<Scenario>, "id" | "schema" | "presets">,
  source: string | object = {},
  set: Settings = {},
): Scenario {
  if (!isSettings(set)) throw new InputError('set must be an object, such as { "steps": 100 }.');
  checkTree(set, "set");
  const { id, schema } = definition;
  const defaults = (path: SettingPath): unknown => valueAt(schema.safeParse({}).data, path);
  const layers = layersOf(definition, asContent(source));
  let settings = layers.reduce(
    (under: unknown, layer) => merge(under, withStoredSpellings(id, layer.settings)),
    {},
  );
  for (const [text, value] of Object.entries(withStoredSpellings(id, set))) {
    if (value === undefined) continue;
    const path = splitPath(storedPath(id, text));
    settings = withValue(settings, path, value, defaults);
    // So that no file is blamed for this value.
    layers.push(plainLayer(path.reduceRight((inner, key) => ({ [key]: inner }), value) as Settings));
  }
  settings = withContents(settings);
  let result = schema.safeParse(settings, { error: wordIssue });
  if (!result.success) {
    // A group whose default is given whole, such as a centre, can still be changed in part.
    for (const { path } of result.error.issues) {
      const isGap = valueAt(settings, path) === undefined && path.every((key) => typeof key === "string");
      if (isGap) settings = withValue(settings, path.map(String), defaults(path), defaults);
    }
    result = schema.safeParse(settings, { error: wordIssue });
  }
  if (!result.success) throw new InputError(describeIssues(result.error.issues, schema, layers));
  return mapFiles(result.data, (file) => host().locate(file)) as Scenario;
}
