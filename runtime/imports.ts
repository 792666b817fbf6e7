// Users' modules that register environments. Each thread has its own registry, so each loads them anew.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "./errors.js";
import { startModule } from "./user-code.js";

const imported = new Set<string>();

/** Node 20 cannot load TypeScript, so its types are stripped first. They are not checked. */
export async function importFile(absolutePath: string): Promise<Record<string, unknown>> {
  if (!/\.[cm]?ts$/.test(absolutePath)) return import(pathToFileURL(absolutePath).href);
  const { createJiti } = await import("jiti");
  return createJiti(import.meta.url, { fsCache: false, interopDefault: false }).import(absolutePath);
}

export async function importModules(paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    const absolute = resolve(path);
    if (imported.has(absolute)) continue;
    if (!statSync(absolute, { throwIfNoEntry: false })?.isFile()) {
      throw new InputError(`${path}: there is no such file to import. Give a module's path.`);
    }
    try {
      await startModule(path, () => importFile(absolute));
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
