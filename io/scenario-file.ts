// Settings in YAML or JSON.
import type { Document } from "yaml";
import { host } from "../env/host.js";
import type { Layer } from "../env/scenario/file-data.js";
import {
  checkTree,
  isSettings,
  MAX_DEPTH,
  mapFiles,
  type SettingPath,
  type Settings,
} from "../env/scenario/settings.js";
import { excerpt } from "../env/scenario/text.js";
import { InputError } from "../runtime/errors.js";
import { type Libraries, library } from "./libraries.js";

/** Where the deepest key of `path` that the document has begins. */
function offsetOf(yaml: Libraries["yaml"], root: unknown, path: SettingPath): number {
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
  const yaml = library("yaml");
  const lineCounter = new yaml.LineCounter();
  const at = (offset: number): string => `${path}, line ${lineCounter.linePos(offset).line}: `;
  let document: Document;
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
    settings: mapFiles(settings, (file) => host().locate(file, path)) as Settings,
    locate: (setting: SettingPath): string => at(offsetOf(yaml, document.contents, setting)),
  };
}
