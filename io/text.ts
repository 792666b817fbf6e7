// The one place where the bytes of users' files become text.

import { excerpt } from "../env/scenario/text.js";
import { InputError } from "../runtime/errors.js";
import { refuseBinary, refuseKnownBinary } from "./binary-formats.js";
import { decodeLegacy, utf8Of } from "./code-pages.js";

export interface Text {
  text: string;
  notices: string[];
}

const SNIFFED_BYTES = 4096;

/** By the byte-order mark or, with none, by the zero byte that every ASCII character has in UTF-16. */
function utf16Order(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  for (const [index, byte] of head.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 20) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decode(bytes: Uint8Array): ReturnType<typeof decodeLegacy> {
  const order = utf16Order(bytes.subarray(0, SNIFFED_BYTES));
  if (order) return { text: new TextDecoder(order).decode(bytes) };
  const text = utf8Of(bytes);
  return text === undefined ? decodeLegacy(bytes) : { text };
}

/** A few zero bytes alone are padding, as fixed-width exports leave. */
function isBinary(head: string): boolean {
  const zeros = head.split("\0").length - 1;
  const controls = head.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  return zeros > head.length / 3 || (zeros > 0 && controls > zeros + 1);
}

/** UTF-8, UTF-16 or a code page, as text with LF line ends, plain spaces and no byte-order mark. */
export function decodeText(bytes: Uint8Array, path: string): Text {
  refuseKnownBinary(bytes, path);
  const { text, guess } = decode(bytes);
  if (isBinary(text.slice(0, SNIFFED_BYTES))) refuseBinary(path);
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

/** The pieces of a text that each begin at a match of `start`, with their lines and offsets. */
export function* pieces(
  text: string,
  start: RegExp,
): Generator<[piece: string, line: number, offset: number]> {
  const lineAt = lineFinder(text);
  let from: number | undefined;
  for (const { index } of text.matchAll(start)) {
    if (from !== undefined) yield [text.slice(from, index), lineAt(from), from];
    from = index;
  }
  if (from !== undefined) yield [text.slice(from), lineAt(from), from];
}

export function tooLarge(path: string, size: number, maxBytes: number): InputError {
  const sizes = `${(size / 1e6).toFixed(1)} MB, over the limit of ${maxBytes / 1e6} MB`;
  return new InputError(`${path} is ${sizes}. Keep only the part that you need.`);
}
