// All that the simulator needs from outside: users' files, and packages too large to load unasked.
// The package's entry points hand it over, from io/node.ts or, in a browser's bundle, io/browser.ts.
import type { Catalogue, ColumnNames, Layer, PlaceFile, Trace } from "./scenario/file-data.js";

/** Results are shared between calls, and must not be changed. */
export interface Readers {
  readScenario(path: string): Layer;
  /** Unless `isWeighted`, no column is taken as weights. */
  readPlaces(path: string, isWeighted: boolean, columns?: ColumnNames): PlaceFile;
  readCatalogue(path: string): Catalogue;
  readTrace(path: string): Trace;
  /** A key for what was read from a file, which changes when the file does. */
  version(path: string): string;
}

export interface LineFile {
  append(line: string): void;
  close(): void;
}

export interface Host extends Readers {
  /** The absolute path, from the folder of the file `beside` or else from the working folder. */
  locate(path: string, beside?: string): string;
  exists(path: string): boolean;
  isSameFile(path: string, other: string): boolean;
  pathOfUrl(url: URL): string;
  createLineFile(path: string, overwrite: boolean): LineFile;
  /** A package or a data file, by the name that imports it. In a browser it may throw `NotLoaded`. */
  load(name: string): unknown;
}

let current: Host | undefined;

export function setHost(given: Host): void {
  current = given;
}

export function host(): Host {
  if (current) return current;
  throw new Error('No files or data can be read yet. Import "leo-beam-gym/env", or io/node.js, first.');
}
