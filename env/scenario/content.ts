// A file's content may stand wherever its path does: text as it is, and bytes as a data URL, so that a
// scenario stays plain JSON.
import { InputError } from "../../runtime/errors.js";
import { isSettings, mapFiles } from "./settings.js";

const DATA_URL = /^data:[^,\n]*;base64,/;
const CHUNK_BYTES = 0x6000;

/** What messages call it. */
export const CONTENT_NAME = "the given file";

/** No path has a line break, or is a whole JSON or XML document. */
export function isContent(file: string): boolean {
  return (
    file.includes("\n") ||
    file.includes("\r") ||
    DATA_URL.test(file) ||
    /^\s*(?:[[{].*".*[\]}]|<.*>)\s*$/s.test(file)
  );
}

export function nameOf(file: string): string {
  return isContent(file) ? CONTENT_NAME : file;
}

export function bytesOfContent(content: string): Uint8Array {
  if (!DATA_URL.test(content)) return new TextEncoder().encode(content);
  let binary: string;
  try {
    binary = atob(content.replace(DATA_URL, ""));
  } catch {
    throw new InputError("A file's data URL is not valid base64. Give the file's text or its bytes instead.");
  }
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** Bytes as a data URL. Any other value stays as it is. */
export function asContent(value: unknown): unknown {
  if (value instanceof ArrayBuffer) return asContent(new Uint8Array(value));
  if (typeof Blob !== "undefined" && value instanceof Blob) {
    throw new InputError("A File or a Blob cannot be read at once. Give `await file.arrayBuffer()`.");
  }
  if (!ArrayBuffer.isView(value)) return value;
  const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  let url = "data:;base64,";
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    url += btoa(String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES)));
  }
  return url;
}

/** Settings with the bytes under every key named `file` as a data URL. */
export function withContents(tree: unknown): unknown {
  if (Array.isArray(tree)) return tree.map(withContents);
  if (!isSettings(tree) || Object.getPrototypeOf(tree) !== Object.prototype) return tree;
  return Object.fromEntries(
    Object.entries(tree).map(([key, value]) => [
      key,
      key === "file" ? asContent(value) : withContents(value),
    ]),
  );
}

/** A message about a scenario, with a name wherever it would quote a file's whole content for its path. */
export function withoutContents(message: string, scenario: unknown): string {
  let short = message;
  mapFiles(scenario, (file) => {
    if (isContent(file)) short = short.replaceAll(file, CONTENT_NAME);
    return file;
  });
  return short;
}
