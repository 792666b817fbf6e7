// Keeps a second training out of a run's folder. A lock that a killed run left behind is taken over.
import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError } from "./errors.js";
import { checkWritableFolder } from "./results-folder.js";

export const LOCK_FILE = "train.lock";
/** A run renews its lock at every save. On another machine, silence is all that shows it is gone. */
const SILENCE_MS = 120_000;
/** How long a new lock may stay empty before its holder is taken for dead. */
const WRITING_MS = 2000;

/** The text of this thread's locks. Any other with our process id is a dead process's, as in a container. */
const held = new Set<string>();

export interface FolderLock {
  /** Call it before writing. It throws if another run has taken the folder, having thought this one dead. */
  renew(): void;
  /** Also removes the folders that were made for it, if they are still empty. */
  release(): void;
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
  // A killed process keeps its id until its parent collects it.
  return !/\) Z /.test(textOf(`/proc/${pid}/stat`));
}

/** Who holds the lock, unless they are gone. */
function liveHolder(path: string): string | undefined {
  const text = textOf(path);
  const ageMs = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  const [, pid, host] = /^(\d+) (.*) \S+$/.exec(text) ?? [];
  if (pid === undefined) return ageMs < WRITING_MS ? "another process" : undefined;
  if (ageMs > SILENCE_MS) return undefined;
  if (host !== hostname()) return `process ${pid} on ${host}`;
  const isLive = Number(pid) === process.pid ? held.has(text) : isRunning(Number(pid));
  return isLive ? `process ${pid}` : undefined;
}

function create(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw new InputError(`Cannot write to ${dirname(path)}: ${(error as Error).message}`);
  }
}

function removeIfEmpty(folder: string, outermost: string): void {
  try {
    for (let inner = resolve(folder); inner.length >= outermost.length; inner = dirname(inner))
      rmdirSync(inner);
  } catch {
    // It holds a run.
  }
}

/** Makes the folder if need be. */
export function lockFolder(folder: string): FolderLock {
  checkWritableFolder(folder);
  const made = mkdirSync(resolve(folder), { recursive: true });
  const path = join(folder, LOCK_FILE);
  const text = `${process.pid} ${hostname()} ${randomUUID()}`;
  while (!create(path, text)) {
    const holder = liveHolder(path);
    if (holder) {
      throw new InputError(
        `${folder} is being trained by ${holder}. Choose another folder; or, if that run is gone, delete ${path}.`,
      );
    }
    rmSync(path, { force: true });
  }
  held.add(text);
  return {
    renew() {
      if (textOf(path) !== text)
        throw new InputError(`Another run has taken ${folder}, or it was removed, so this run stops.`);
      utimesSync(path, new Date(), new Date());
    },
    release() {
      held.delete(text);
      if (textOf(path) === text) rmSync(path, { force: true });
      if (made) removeIfEmpty(folder, made);
    },
  };
}
