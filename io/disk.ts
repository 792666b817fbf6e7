// The one place where users' files are opened.

import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { isContent } from "../env/scenario/content.js";
import { LIMITS } from "../env/scenario/limits.js";
import { InputError } from "../runtime/errors.js";
import { refuseKnownBinary, SIGNATURE_BYTES } from "./binary-formats.js";
import { decodeText, tooLarge } from "./text.js";

export function absolutePath(path: string, folder: string): string {
  // An empty path or a URL is left for the schema or the reader to refuse in its own words.
  if (path === "" || isContent(path) || /^https?:\/\//i.test(path)) return path;
  return /^~[\\/]/.test(path) ? resolve(homedir(), path.slice(2)) : resolve(folder, path);
}

function unreadable(path: string, error: unknown): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") {
    const fix = /^https?:/i.test(path) ? "Download it first, and give its path." : "Check the path.";
    return new InputError(`${path}: no such file. ${fix}`);
  }
  return new InputError(`${path} cannot be read: ${code === "EACCES" ? "permission denied" : message}.`);
}

function statFile(path: string): Stats {
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name a file in it.`);
  if (!stats.isFile()) throw new InputError(`${path} is a pipe or a device. Save its text to a file first.`);
  return stats;
}

/** A large raster or database needs converting, which its size alone would not tell the user. */
function refuseByStart(path: string): void {
  const head = new Uint8Array(SIGNATURE_BYTES);
  try {
    const file = openSync(path, "r");
    readSync(file, head);
    closeSync(file);
  } catch (error) {
    throw unreadable(path, error);
  }
  // A workbook or a KMZ is just too large.
  if (String.fromCharCode(head[0], head[1]) !== "PK") refuseKnownBinary(head, path);
}

export function readBytes(path: string, maxBytes: number): Buffer {
  const { size } = statFile(path);
  if (size > maxBytes) {
    refuseByStart(path);
    throw tooLarge(path, size, maxBytes);
  }
  try {
    return readFileSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

export function readText(path: string, maxBytes: number = LIMITS.fileBytes): string {
  return decodeText(readBytes(path, maxBytes), path).text;
}

/** A key for what was read from a file, which changes when the file does. */
export function fileVersion(path: string): string {
  const { size, mtimeMs, ctimeMs, ino } = statFile(path);
  return JSON.stringify([path, resolve(path), size, mtimeMs, ctimeMs, ino]);
}
