// The one place where the bytes of users' files become text.
import { isUtf8 } from "node:buffer";
import { excerpt } from "../env/scenario/text.js";
import { InputError } from "../runtime/errors.js";
import { decodeLegacy } from "./code-pages.js";

export interface Text {
  text: string;
  notices: string[];
}

const BINARY_KINDS: [signature: string, description: string][] = [
  ["\x1f\x8b", "is compressed with gzip. Unpack it first"],
  ["PK\x03\x04", "is a ZIP archive or an office document. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "is an old or encrypted Excel workbook. Save the sheet as CSV or .xlsx"],
  ["%PDF-", "is a PDF document. Give a text file"],
  ["{\\rtf", "is rich text. Save it as plain text"],
];
const SNIFFED_BYTES = 4096;

/** By the byte-order mark or, with none, by the zero byte that every ASCII character has in UTF-16. */
function utf16Order(head: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  for (const [index, byte] of head.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 20) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decode(bytes: Buffer): ReturnType<typeof decodeLegacy> {
  const order = utf16Order(bytes.subarray(0, SNIFFED_BYTES));
  if (order) return { text: new TextDecoder(order).decode(bytes) };
  return isUtf8(bytes) ? { text: bytes.toString() } : decodeLegacy(bytes);
}

/** A few zero bytes alone are padding, as fixed-width exports leave. */
function isBinary(head: string): boolean {
  const zeros = head.split("\0").length - 1;
  const controls = head.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  return zeros > head.length / 3 || (zeros > 0 && controls > zeros + 1);
}

/** UTF-8, UTF-16 or a code page, as text with LF line ends, plain spaces and no byte-order mark. */
export function decodeText(bytes: Buffer, path: string): Text {
  const kind = BINARY_KINDS.find(([signature]) => bytes.toString("latin1", 0, 8).startsWith(signature));
  if (kind) throw new InputError(`${path} ${kind[1]}.`);
  const { text, guess } = decode(bytes);
  if (isBinary(text.slice(0, SNIFFED_BYTES))) {
    throw new InputError(`${path} is a binary file. Save it as text in UTF-8.`);
  }
  // Joined files have marks in the middle, and DOS tools end a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  const plain = body
    .replaceAll("\ufeff", "")
    .replaceAll("\0", "")
    .replaceAll("\xa0", " ")
    .replace(/\r\r?\n|\r/g, "\n");
  if (!guess) return { text: plain, notices: [] };
  const notice =
    `${path} is not UTF-8, so its code page is a guess: ${guess.page}, which gives ${excerpt(guess.word)}. ` +
    "If that is garbled, save the file as UTF-8.";
  return { text: plain, notices: [notice] };
}

/** Gives the line, from 1, of each of a rising series of offsets in a text. */
export function lineFinder(text: string): (offset: number) => number {
  let line = 1;
  let lineEnd = text.indexOf("\n");
  return (offset: number): number => {
    for (; lineEnd >= 0 && lineEnd < offset; line++) lineEnd = text.indexOf("\n", lineEnd + 1);
    return line;
  };
}

/** The pieces of a text that each begin at a match of `start`, with their lines. */
export function* pieces(text: string, start: RegExp): Generator<[piece: string, line: number]> {
  const lineAt = lineFinder(text);
  let from: number | undefined;
  for (const { index } of text.matchAll(start)) {
    if (from !== undefined) yield [text.slice(from, index), lineAt(from)];
    from = index;
  }
  if (from !== undefined) yield [text.slice(from), lineAt(from)];
}
