// The readers without a disk: they take a file's content, and fetch large data when `withData` asks.
import type { Host } from "../env/host.js";
import { excerpt } from "../env/scenario/text.js";
import { NotLoaded } from "../env/with-data.js";
import { InputError } from "../runtime/errors.js";
import { readersOf } from "./readers.js";

function noDisk(path: string | URL): never {
  throw new InputError(
    `${excerpt(`${path}`)} is taken for a path, and a browser has no disk. Give the file's bytes, or its text with a line break.`,
  );
}

/** `loaded` is there at once, and each of `loaders` is called when first needed. Both go by the names that `load` takes. */
export function browserHost(loaded: object, loaders: Record<string, () => Promise<unknown>>): Host {
  const packages = new Map<string, unknown>(Object.entries(loaded));
  return {
    ...readersOf({ readBytes: noDisk, fileVersion: noDisk }),
    locate: (path: string): string => path,
    exists: (path: string): boolean => /[\\/.]/.test(path) && noDisk(path),
    isSameFile: noDisk,
    pathOfUrl: noDisk,
    createLineFile(): never {
      throw new InputError(
        "RecordEpisodes writes to a disk, which a browser has none of. Keep what step() returns instead.",
      );
    },
    load(name: string): unknown {
      if (packages.has(name)) return packages.get(name);
      if (!Object.hasOwn(loaders, name)) throw new InputError(`This page was built without ${name}.`);
      throw new NotLoaded(name, async () => void packages.set(name, await loaders[name]()));
    },
  };
}
