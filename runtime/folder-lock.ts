// Keeps a second training out of a run's folder. A lock that a killed run left behind is taken over.
import { randomUUID } from "node:crypto";
import { readFileSync, rmdirSync, rmSync, statSync, utimes, utimesSync, writeFileSync } from "node:fs";
import { hostname, uptime } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "./errors.js";
import { checkWritableFolder } from "./results-folder.js";
import { makeFolder, writeFailure } from "./write-file.js";

export const LOCK_FILE = "train.lock";
/** Only of a run on another machine is silence taken to mean that it is gone. */
const SILENCE_MS = 120_000;
const RENEWAL_INTERVAL_MS = 20_000;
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

/** With the machine's boot, it tells a process from a later one of the same id. Empty where there is no /proc. */
function birthOf(pid: number): string {
  const startTicks = textOf(`/proc/${pid}/stat`).split(") ").at(-1)?.split(" ")[19];
  return startTicks ? `${textOf("/proc/sys/kernel/random/boot_id").trim()}+${startTicks}` : "";
}

function isSameProcess(pid: number, birth: string, lockAgeMs: number): boolean {
  const now = birthOf(pid);
  return now ? birth === "" || birth === now : lockAgeMs < 1000 * uptime();
}

/** Who holds the lock, unless they are gone. */
function liveHolder(path: string): string | undefined {
  const text = textOf(path);
  const ageMs = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  const [, pid, host, birth = ""] = /^(\d+) (.*) [^\s@]+(?:@(\S*))?$/.exec(text) ?? [];
  if (pid === undefined) return ageMs < WRITING_MS ? "another process" : undefined;
  if (host !== hostname()) return ageMs > SILENCE_MS ? undefined : `process ${pid} on ${host}`;
  const isLive =
    Number(pid) === process.pid
      ? held.has(text)
      : isRunning(Number(pid)) && isSameProcess(Number(pid), birth, ageMs);
  return isLive ? `process ${pid}` : undefined;
}

function create(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST") return false;
    if (syscall === "write") rmSync(path, { force: true });
    throw writeFailure(`Cannot write to ${dirname(path)}`, error);
  }
}

function removeIfEmpty(folders: string[]): void {
  try {
    for (const folder of folders.toReversed()) rmdirSync(folder);
  } catch {
    // It holds a run.
  }
}

/** Makes the folder if need be. */
export function lockFolder(folder: string): FolderLock {
  checkWritableFolder(folder);
  const made = makeFolder(folder);
  const path = join(folder, LOCK_FILE);
  const text = `${process.pid} ${hostname()} ${randomUUID()}@${birthOf(process.pid)}`;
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
  // For other machines' sake, while threads are at a long iteration.
  const timer = setInterval(() => {
    if (textOf(path) === text) utimes(path, new Date(), new Date(), () => {});
  }, RENEWAL_INTERVAL_MS).unref();
  return {
    renew() {
      if (textOf(path) !== text)
        throw new InputError(`Another run has taken ${folder}, or it was removed, so this run stops.`);
      utimesSync(path, new Date(), new Date());
    },
    release() {
      clearInterval(timer);
      held.delete(text);
      if (textOf(path) === text) rmSync(path, { force: true });
      removeIfEmpty(made);
    },
  };
}
