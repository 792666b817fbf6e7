// Files that hold their text inside a ZIP archive: KMZ and .xlsx workbooks.
import type { UnzipFileInfo, Unzipped } from "fflate";
import { InputError } from "../runtime/errors.js";
import { refuseZipped } from "./binary-formats.js";
import { latin1Of } from "./code-pages.js";
import { library } from "./libraries.js";
import { decodeText, type Text } from "./text.js";
import { chooseSheet } from "./workbook/sheet.js";

/** A sheet's XML is several times the size of the same table as CSV. */
const UNPACKED_RATIO = 4;

/** A text file, a KMZ's document, or as CSV the first sheet of a workbook that `hasTable`. */
export function readDocument(
  bytes: Uint8Array,
  path: string,
  maxBytes: number,
  hasTable: (text: string) => boolean,
): Text {
  if (latin1Of(bytes.subarray(0, 4)) !== "PK\x03\x04") return decodeText(bytes, path);
  const { unzipSync } = library("fflate");
  const unzip = (filter: (entry: UnzipFileInfo) => boolean): Unzipped => {
    try {
      return unzipSync(bytes, { filter });
    } catch {
      throw new InputError(`${path} is a damaged ZIP archive, KMZ or workbook. Save or download it again.`);
    }
  };
  const sizes = new Map<string, number>();
  unzip(({ name, originalSize }) => {
    if (!name.startsWith("__MACOSX")) sizes.set(name, originalSize);
    return false;
  });
  const names = [...sizes.keys()];
  const isWorkbook = sizes.has("xl/workbook.xml");
  const parts = names.filter((name) => (isWorkbook ? /\.(?:xml|rels)$/i : /\.kml$/i).test(name));
  if (parts.length === 0) refuseZipped(names, path);
  const limit = maxBytes * (isWorkbook ? UNPACKED_RATIO : 1);
  if (parts.reduce((sum, name) => sum + (sizes.get(name) ?? 0), 0) > limit) {
    throw new InputError(
      `${path} unpacks to over the limit of ${limit / 1e6} MB. Keep only the part that you need.`,
    );
  }
  const unpack = (wanted: string[]): Text[] =>
    Object.values(unzip(({ name }) => wanted.includes(name))).map((part) => decodeText(part, path));
  if (isWorkbook) {
    const part = (wanted: string): string =>
      unpack(parts.filter((name) => name.toLowerCase() === wanted.toLowerCase()))[0]?.text ?? "";
    return chooseSheet(part, path, hasTable);
  }
  // The main document may only link to the others.
  const texts = unpack(parts);
  return { text: texts.map(({ text }) => text).join("\n"), notices: texts.flatMap(({ notices }) => notices) };
}
