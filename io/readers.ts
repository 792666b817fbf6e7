// Each kind of file, from its bytes to plain data. The last few of each kind are kept until they change.

import type { Readers } from "../env/host.js";
import { RecentCache } from "../env/scenario/cache.js";
import { bytesOfContent, isContent, nameOf } from "../env/scenario/content.js";
import type { Catalogue, ColumnNames, Layer, PlaceFile, Trace } from "../env/scenario/file-data.js";
import { LIMITS } from "../env/scenario/limits.js";
import { InputError } from "../runtime/errors.js";
import { readDocument } from "./archives.js";
import { hasElements, parseCatalogue } from "./elements/catalogue.js";
import { hasPlacesHeader } from "./places/csv.js";
import { parsePlaces, placesSource } from "./places/parse.js";
import { parseLayer } from "./scenario-file.js";
import { decodeText, tooLarge } from "./text.js";
import { hasTraceTable, parseTrace } from "./trace.js";

export interface Storage {
  readBytes(path: string, maxBytes: number): Uint8Array;
  fileVersion(path: string): string;
}

export function readersOf(storage: Storage): Readers {
  const fileVersion = (path: string): string => (isContent(path) ? path : storage.fileVersion(path));
  const readBytes = (path: string, maxBytes: number): Uint8Array => {
    if (!isContent(path)) return storage.readBytes(path, maxBytes);
    const bytes = bytesOfContent(path);
    if (bytes.length > maxBytes) throw tooLarge(nameOf(path), bytes.length, maxBytes);
    return bytes;
  };
  const layers = new RecentCache<Layer>();
  const lists = new RecentCache<PlaceFile>();
  const catalogues = new RecentCache<Catalogue>(4);
  const traces = new RecentCache<Trace>(2);

  function read<Data extends { notices: string[] }>(
    file: string,
    maxBytes: number,
    hasTable: (text: string, path: string) => boolean,
    parse: (text: string, path: string) => Data,
  ): Data {
    const path = nameOf(file);
    const { text, notices } = readDocument(readBytes(file, maxBytes), path, maxBytes, (sheet) =>
      hasTable(sheet, path),
    );
    try {
      const data = parse(text, path);
      return { ...data, notices: [...notices, ...data.notices] };
    } catch (error) {
      // The choice of a sheet, or its formulas, may be the cause.
      throw error instanceof InputError ? new InputError([error.message, ...notices].join("\n")) : error;
    }
  }

  return {
    version: fileVersion,
    readScenario: (path: string): Layer =>
      layers.get(fileVersion(path), () =>
        parseLayer(decodeText(readBytes(path, LIMITS.scenarioFileBytes), nameOf(path)).text, nameOf(path)),
      ),
    readPlaces: (path: string, isWeighted: boolean, columns?: ColumnNames): PlaceFile =>
      lists.get(JSON.stringify([fileVersion(path), isWeighted, columns]), () =>
        read(
          path,
          LIMITS.placesFileBytes,
          (text, name) => hasPlacesHeader(text, placesSource(name, isWeighted, columns)),
          (text, name) => parsePlaces(text, name, isWeighted, columns),
        ),
      ),
    readCatalogue: (path: string): Catalogue =>
      catalogues.get(fileVersion(path), () => read(path, LIMITS.fileBytes, hasElements, parseCatalogue)),
    readTrace: (path: string): Trace =>
      traces.get(fileVersion(path), () => read(path, LIMITS.traceFileBytes, hasTraceTable, parseTrace)),
  };
}
