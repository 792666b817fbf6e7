// Files that hold their text inside a ZIP archive: KMZ and .xlsx workbooks.

import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import type * as Fflate from "fflate";
import { excerpt } from "../env/scenario/text.js";
import { InputError } from "../runtime/errors.js";
import { decodeText, type Text } from "./text.js";

const require = createRequire(import.meta.url);
/** A sheet's XML is several times the size of the same table as CSV. */
const UNPACKED_RATIO = 4;

/** The library is asynchronous and `make` is not, so it runs in a process of its own. */
const READ_WORKBOOK = `
const chunks = [];
process.stdin.on("data", (chunk) => chunks.push(chunk)).on("end", async () => {
  const library = require(process.argv[1]);
  const sheets = await (library.default ?? library)(Buffer.concat(chunks)).catch((error) => String(error.message));
  process.stdout.write(JSON.stringify(sheets));
});`;

/** A fourth decimal keeps 1.234 from being read as 1234. */
function csvCell(value: unknown): string {
  if (typeof value === "number") return String(value).replace(/\.\d{3}$/, "$&0");
  const text = String(value ?? "").replace(/[\r\n\xa0]+/g, " ");
  return /[",;|\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Each sheet as CSV, with a line for each row. */
function sheetsOf(bytes: Buffer, path: string): { name: string; text: string }[] {
  const { stdout, status, error } = spawnSync(
    process.execPath,
    ["--input-type=commonjs", "--eval", READ_WORKBOOK, require.resolve("read-excel-file/node")],
    { input: bytes, maxBuffer: 500e6, encoding: "utf8", env: { ...process.env, NODE_OPTIONS: "" } },
  );
  const sheets: { sheet: string; data: unknown[][] }[] | string =
    status === 0 && stdout ? JSON.parse(stdout) : (error?.message ?? "it is damaged or too large");
  if (typeof sheets === "string") {
    throw new InputError(
      `${path} cannot be read as a workbook: ${excerpt(sheets, 120)}. Save the sheet as CSV.`,
    );
  }
  return sheets.map(({ sheet, data }) => ({
    name: sheet,
    text: `${data.map((row) => row.map(csvCell).join(",")).join("\n")}\n`,
  }));
}

function chooseSheet(bytes: Buffer, path: string, hasTable: (text: string) => boolean): Text {
  const filled = sheetsOf(bytes, path).filter(({ text }) => /[^\s,]/.test(text));
  const fitting = filled.length > 1 ? filled.filter(({ text }) => hasTable(text)) : [];
  const [chosen, ...others] = fitting.length > 0 ? fitting : filled;
  if (!chosen || others.length === 0) return { text: chosen?.text ?? "", notices: [] };
  const names = others.map(({ name }) => excerpt(name)).join(" or ");
  const notice = `${path}: using the sheet ${excerpt(chosen.name)}, not ${names}. To use another, move it to the front.`;
  return { text: chosen.text, notices: [notice] };
}

/** A text file, a KMZ's document, or as CSV the first sheet of a workbook that `hasTable`. */
export function readDocument(
  bytes: Buffer,
  path: string,
  maxBytes: number,
  hasTable: (text: string) => boolean,
): Text {
  if (bytes.toString("latin1", 0, 4) !== "PK\x03\x04") return decodeText(bytes, path);
  const { unzipSync }: typeof Fflate = require("fflate");
  const unzip = (filter: (entry: Fflate.UnzipFileInfo) => boolean): Fflate.Unzipped => {
    try {
      return unzipSync(bytes, { filter });
    } catch {
      throw new InputError(`${path} is a damaged ZIP archive, KMZ or workbook. Save or download it again.`);
    }
  };
  const sizes = new Map<string, number>();
  unzip(({ name, originalSize }) => {
    if (/\.(?:[kx]ml|rels)$/i.test(name) && !name.startsWith("__MACOSX")) sizes.set(name, originalSize);
    return false;
  });
  const isWorkbook = sizes.has("xl/workbook.xml");
  const documents = [...sizes.keys()].filter((name) => /\.kml$/i.test(name));
  const limit = maxBytes * (isWorkbook ? UNPACKED_RATIO : 1);
  if ([...sizes.values()].reduce((sum, size) => sum + size, 0) > limit) {
    throw new InputError(
      `${path} unpacks to over the limit of ${limit / 1e6} MB. Keep only the part that you need.`,
    );
  }
  if (isWorkbook) return chooseSheet(bytes, path, hasTable);
  if (documents.length === 0) return decodeText(bytes, path);
  // The main document may only link to the others.
  const parts = Object.values(unzip(({ name }) => documents.includes(name))).map((part) =>
    decodeText(Buffer.from(part), path),
  );
  return { text: parts.map(({ text }) => text).join("\n"), notices: parts.flatMap(({ notices }) => notices) };
}
