// A scenario is a stack of layers: a preset, the files that extend it, and an object.

import { alternatives, InputError } from "../../runtime/errors.js";
import type { Preset } from "../core/definition.js";
import { host } from "../host.js";
import { isContent } from "./content.js";
import type { Layer } from "./file-data.js";
import { checkTree, isSettings, type Settings } from "./settings.js";

export type { Layer };

export const SCENARIO_VERSION = 1;

interface Presets {
  id: string;
  presets: Record<string, Preset>;
}

export function looksLikePath(name: string): boolean {
  return /[\\/]|\.(ya?ml|json)$/i.test(name);
}

/** The layer without the keys that describe it, once they are checked, and what it extends. */
function unwrap(layer: Layer, id: string): [own: Layer, parent: string | undefined] {
  const { $schema: _, version = SCENARIO_VERSION, env = id, extends: parent, ...settings } = layer.settings;
  if (version !== SCENARIO_VERSION) {
    const fix =
      Number(version) > SCENARIO_VERSION ? "Update leo-beam-gym." : `Write the number ${SCENARIO_VERSION}.`;
    throw new InputError(
      `${layer.locate(["version"])}version is ${JSON.stringify(version)}, but scenarios are read in format ${SCENARIO_VERSION}. ${fix}`,
    );
  }
  if (env !== id) {
    throw new InputError(
      `${layer.locate(["env"])}env: this scenario is for ${JSON.stringify(env)}, not ${id}. Choose that environment (--env), or change the key.`,
    );
  }
  if (parent !== undefined && (typeof parent !== "string" || isContent(parent))) {
    throw new InputError(`${layer.locate(["extends"])}extends must be one preset's name or one file's path.`);
  }
  return [{ ...layer, settings }, parent];
}

/** Settings that come from no file. */
export function plainLayer(settings: object): Layer {
  return { settings: settings as Settings, locate: (): string => "" };
}

/** `chain` is the files that led here, and `at` the place that names this one. */
function layersOfName(definition: Presets, name: string, chain: string[], at: string): Layer[] {
  const { id, presets } = definition;
  if (Object.hasOwn(presets, name)) return [plainLayer(presets[name].settings)];
  if (isContent(name)) {
    const [own, parent = Object.keys(presets)[0]] = unwrap(host().readScenario(name), id);
    return [...layersOfName(definition, parent, chain, ""), own];
  }
  const child = chain.at(-1);
  const path = child ? host().locate(name, child) : name;
  if (!host().exists(path)) {
    if (looksLikePath(name)) throw new InputError(`${at}${path}: no such file. Check the path.`);
    const choices = alternatives(name, Object.keys(presets));
    throw new InputError(
      `${at}Unknown scenario "${name}". ${choices} Or give the path of a YAML or JSON file.`,
    );
  }
  const layer = host().readScenario(path);
  if (chain.some((earlier) => host().isSameFile(earlier, path))) {
    throw new InputError(
      `${at}extends goes in a circle: ${[...chain, path].join(" -> ")}. Let one extend a preset.`,
    );
  }
  const [own, parent = Object.keys(presets)[0]] = unwrap(layer, id);
  return [...layersOfName(definition, parent, [...chain, path], layer.locate(["extends"])), own];
}

/** From the preset up. */
export function layersOf(definition: Presets, source: unknown): Layer[] {
  if (typeof source === "string") return layersOfName(definition, source, [], "");
  if (source instanceof URL && source.protocol === "file:")
    return layersOf(definition, host().pathOfUrl(source));
  if (!isSettings(source)) {
    throw new InputError("scenario must be a preset's name, a file's path or an object of settings.");
  }
  checkTree(source, "scenario");
  const [own, parent = Object.keys(definition.presets)[0]] = unwrap(plainLayer(source), definition.id);
  return [...layersOfName(definition, parent, [], ""), own];
}

/** The `env` of a scenario file or of one that it extends; nothing for a preset's name. */
export function envOfScenarioFile(path: string): string | undefined {
  const seen = new Set<string>();
  for (let next = path; looksLikePath(next) && host().exists(next) && !seen.has(next); ) {
    seen.add(next);
    const { env, extends: parent } = host().readScenario(next).settings;
    if (typeof env === "string") return env;
    if (typeof parent === "string" && looksLikePath(parent)) next = host().locate(parent, next);
  }
  return undefined;
}
