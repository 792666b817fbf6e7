// A scenario is a stack of layers: a preset, the files that extend it, and an object.
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Yaml from "yaml";
import { alternatives, InputError } from "../../runtime/errors.js";
import type { Preset } from "../core/definition.js";
import { RecentCache } from "./cache.js";
import { LIMITS } from "./limits.js";
import { checkTree, isSettings, MAX_DEPTH, mapFiles, type SettingPath, type Settings } from "./settings.js";
import { excerpt, fileVersion, readText } from "./text.js";

export const SCENARIO_VERSION = 1;

export interface Layer {
  settings: Settings;
  /** The start of a message about a setting: "a.yaml, line 3: " in a file, else nothing. */
  locate(path: SettingPath): string;
}

interface Presets {
  id: string;
  presets: Record<string, Preset>;
}

const files = new RecentCache<Layer>();

export function absolutePath(path: string, folder: string): string {
  // An empty path or a URL is left for the schema or the reader to refuse in its own words.
  if (path === "" || /^https?:\/\//i.test(path)) return path;
  return /^~[\\/]/.test(path) ? resolve(homedir(), path.slice(2)) : resolve(folder, path);
}

/** Where the deepest key of `path` that the document has begins. */
function offsetOf(yaml: typeof Yaml, root: unknown, path: SettingPath): number {
  let node = root;
  let offset = 0;
  for (const key of path) {
    const pair = yaml.isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
    const start = yaml.isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!yaml.isNode(start)) break;
    offset = start.range?.[0] ?? offset;
    node = pair ? pair.value : start;
  }
  return offset;
}

/** JSON is read as the YAML that it also is, which gives it line numbers and refuses repeated keys. */
export function parseLayer(text: string, path: string): Layer {
  const yaml: typeof Yaml = createRequire(import.meta.url)("yaml");
  const lineCounter = new yaml.LineCounter();
  const at = (offset: number): string => `${path}, line ${lineCounter.linePos(offset).line}: `;
  let document: Yaml.Document;
  let settings: unknown;
  try {
    document = yaml.parseDocument(text, {
      lineCounter,
      schema: "core",
      merge: true,
      prettyErrors: false,
      logLevel: "error",
    });
    if (document.errors.length === 0) settings = document.toJS();
  } catch (error) {
    throw new InputError(`${path} is not valid YAML or JSON: ${(error as Error).message}.`);
  }
  const [fault] = [...document.errors, ...document.warnings];
  if (fault?.code === "RESOURCE_EXHAUSTION") {
    throw new InputError(
      `${at(fault.pos[0])}settings are nested over the limit of ${MAX_DEPTH} deep. Remove that part.`,
    );
  }
  if (fault) {
    const line = text.split("\n")[lineCounter.linePos(fault.pos[0]).line - 1] ?? "";
    const reason =
      fault.code === "MULTIPLE_DOCS" ? "a second document begins; keep one to a file" : fault.message;
    throw new InputError(
      `${at(fault.pos[0])}not valid YAML or JSON: ${reason}${line.trim() && `, in ${excerpt(line)}`}.`,
    );
  }
  if (!isSettings(settings)) {
    const found = settings === null ? "is empty" : `begins ${excerpt(text)}`;
    throw new InputError(
      `${path} is not a scenario: it ${found}. Give settings as keys and values, such as "steps: 100".`,
    );
  }
  checkTree(settings, path);
  return {
    settings: mapFiles(settings, (file) => absolutePath(file, dirname(path))) as Settings,
    locate: (setting: SettingPath): string => at(offsetOf(yaml, document.contents, setting)),
  };
}

function readLayer(path: string): Layer {
  return files.get(fileVersion(path), () => parseLayer(readText(path, LIMITS.scenarioFileBytes), path));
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
  if (parent !== undefined && typeof parent !== "string") {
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
  const child = chain.at(-1);
  const path = child ? absolutePath(name, dirname(child)) : name;
  if (!existsSync(path)) {
    if (looksLikePath(name)) throw new InputError(`${at}${path}: no such file. Check the path.`);
    const choices = alternatives(name, Object.keys(presets));
    throw new InputError(
      `${at}Unknown scenario "${name}". ${choices} Or give the path of a YAML or JSON file.`,
    );
  }
  const layer = readLayer(path);
  if (chain.some((earlier) => realpathSync(earlier) === realpathSync(path))) {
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
    return layersOf(definition, fileURLToPath(source));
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
  for (let next = path; looksLikePath(next) && existsSync(next) && !seen.has(next); ) {
    seen.add(next);
    const { env, extends: parent } = readLayer(next).settings;
    if (typeof env === "string") return env;
    if (typeof parent === "string" && looksLikePath(parent)) next = absolutePath(parent, dirname(next));
  }
  return undefined;
}
