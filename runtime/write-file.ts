// The one writer of files. Whether the disk fills or the process is killed, a file is whole or as it was.
import { randomUUID } from "node:crypto";
import {
  closeSync,
  existsSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import nativePaths, { dirname, join } from "node:path";
import { InputError } from "./errors.js";

/** A generator gives a long file in parts. */
export type Content = string | Uint8Array | Generator<string | Uint8Array>;

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full (ENOSPC). Free some space, or write to another disk",
  EDQUOT: "your disk quota is used up (EDQUOT). Free some space, or write to another disk",
  EFBIG: "it is larger than a file may be here (EFBIG). Raise `ulimit -f`, or write to another disk",
};

/** On Windows a file cannot be replaced while a program, such as a spreadsheet or a virus scanner, holds it. */
const HELD_CODES = ["EPERM", "EACCES", "EBUSY"];
/** About three seconds in all. */
const RETRY_WAITS_MS = [10, 20, 50, 100, 200, 400, 800, 1600];

/** `what` begins the message, as in "a.json could not be saved". */
export function writeFailure(what: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`${what}: ${CAUSES[code] ?? `${message}. Choose another path`}.`, { cause: error });
}

/** The nearest folder that exists, and those below it that do not, outermost first. */
export function splitAtExisting(
  folder: string,
  { resolve, dirname }: Record<"resolve" | "dirname", (path: string) => string> = nativePaths,
): { existing: string; missing: string[] } {
  const missing: string[] = [];
  let existing = resolve(folder);
  for (; !existsSync(existing); existing = dirname(existing)) {
    // A root is its own parent, and on Windows it need not exist.
    if (dirname(existing) === existing) {
      throw new InputError(
        `Cannot write to ${folder}: the drive or share ${existing} does not exist. Choose another path.`,
      );
    }
    missing.unshift(existing);
  }
  return { existing, missing };
}

/** Gives the folders that it made. Node's recursive mkdir retries for ever where a parent takes no children. */
export function makeFolder(folder: string): string[] {
  return splitAtExisting(folder).missing.filter((path) => {
    try {
      mkdirSync(path);
      return true;
    } catch (error) {
      if (existsSync(path)) return false;
      throw writeFailure(`Cannot write to ${folder}`, error);
    }
  });
}

function writeDraft(draft: string, content: Content, target: string): void {
  const earlier = statSync(target, { throwIfNoEntry: false });
  if (earlier?.isDirectory()) throw new Error("it is a folder");
  const file = openSync(draft, "wx");
  try {
    // Unlike writeSync, this goes on after a short write, and so meets the error behind it.
    for (const part of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
      writeFileSync(file, part);
    try {
      if (earlier) fchmodSync(file, earlier.mode);
    } catch {
      // Some file systems have no permissions to keep.
    }
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

export class HeldFileError extends InputError {
  constructor(path: string, code: string) {
    super(
      `${path} cannot be replaced (${code}), and is as it was. Close it in any program that has it open, or write elsewhere.`,
    );
  }
}

function replaceFile(draft: string, target: string): void {
  for (const waitMs of [...RETRY_WAITS_MS, undefined]) {
    try {
      renameSync(draft, target);
      return;
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (!HELD_CODES.includes(code)) throw error;
      if (waitMs === undefined) throw new HeldFileError(target, code);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
}

/** Writes files by path, with their folders. None replaces its earlier version until all are on the disk. */
export function writeAllWhole(files: Record<string, Content>): void {
  const drafts: { path: string; draft: string; target: string }[] = [];
  let current = "";
  try {
    for (const [path, content] of Object.entries(files)) {
      current = path;
      makeFolder(dirname(path));
      const target = existsSync(path) ? realpathSync(path) : path;
      const draft = join(dirname(target), `.${randomUUID()}.tmp`);
      drafts.push({ path, draft, target });
      writeDraft(draft, content, target);
    }
    for (const { path, draft, target } of drafts) {
      current = path;
      replaceFile(draft, target);
    }
  } catch (error) {
    for (const { draft } of drafts.filter(({ draft }) => existsSync(draft))) rmSync(draft);
    throw writeFailure(
      `${current} could not be saved${existsSync(current) ? ", and is as it was" : ""}`,
      error,
    );
  }
}

export function writeWhole(path: string, content: Content): void {
  writeAllWhole({ [path]: content });
}
