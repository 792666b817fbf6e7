// Users' modules that register environments. Each thread has its own registry, so each loads them anew.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "./errors.js";

const imported = new Set<string>();

export async function importModules(paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    const absolute = resolve(path);
    if (imported.has(absolute)) continue;
    if (!statSync(absolute, { throwIfNoEntry: false })?.isFile()) {
      throw new InputError(`${path}: there is no such file to import. Give a JavaScript module's path.`);
    }
    try {
      await import(pathToFileURL(absolute).href);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      throw new InputError(`${path} could not be imported: ${reason}`, { cause: error });
    }
    imported.add(absolute);
  }
}

/** The absolute paths of all that `importModules` has loaded in this thread, to hand to a worker. */
export function importedModules(): string[] {
  return [...imported];
}
