// Importing this gives the environments the disk and Node's packages, in this thread and in those of its pools.
// package.json's `browser` field has bundlers take browser.ts in its place.

import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { setHost } from "../env/host.js";
import { THREAD_MODULES } from "../runtime/thread-modules.js";
import { absolutePath, fileVersion, readBytes } from "./disk.js";
import { createLineFile } from "./line-file.js";
import { readersOf } from "./readers.js";
import { TOWNS, unpackTowns } from "./towns.js";

const require = createRequire(import.meta.url);
const packages = new Map<string, unknown>();

setHost({
  ...readersOf({ readBytes, fileVersion }),
  locate: (path: string, beside?: string): string => absolutePath(path, beside ? dirname(beside) : "."),
  exists: existsSync,
  isSameFile: (path: string, other: string): boolean => realpathSync(path) === realpathSync(other),
  pathOfUrl: fileURLToPath,
  createLineFile,
  load(name: string): unknown {
    if (!packages.has(name))
      packages.set(name, name === TOWNS ? unpackTowns(require("#atlas/towns.json")) : require(name));
    return packages.get(name);
  },
});
THREAD_MODULES.push(import.meta.url);
