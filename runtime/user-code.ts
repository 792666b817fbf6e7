// A user's module that exits or never answers would end a run, or hold it up, without a word.
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "./errors.js";

const WAIT_VARIABLE = "BEAMGYM_WAIT_S";
const DEFAULT_WAIT_S = 60;
const NOTE_AFTER_S = 10;
const GRACE_MS = 3000;
const OUR_FOLDER = new URL("..", import.meta.url).href;

/** As the user wrote them. */
const modules = new Set<string>();
/** Each fails one wait. */
const waits = new Set<() => void>();
let isOurProcess = false;
let callsUnderWay = 0;
let startsUnderWay = 0;

/** In the command and in its threads, only this package may exit. A program that imports it may exit too. */
export function claimProcess(): void {
  isOurProcess = true;
}

/** A module's timer or socket would keep a finished command alive. It gets a little time to finish its own work. */
export function exitDespiteModules(): void {
  if (modules.size === 0) return;
  setInterval(() => {
    if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
  }, GRACE_MS).unref();
}

/** The user's modules that a stack passes through. */
function modulesIn(stack: string): string[] {
  return [...modules].filter((path) =>
    [resolve(path), pathToFileURL(resolve(path)).href].some((name) => stack.includes(`${name}:`)),
  );
}

function refuseExits(): void {
  const exit = process.exit.bind(process);
  // Node tells exit() from exit(undefined), which clears the exit code.
  process.exit = (...code) => {
    const stack = `${new Error().stack}`;
    const caller = stack.split("\n")[2] ?? "";
    const isOurs = caller.includes(OUR_FOLDER) || /node:internal\/(main|worker)/.test(caller);
    const named = modulesIn(stack);
    const isModule = callsUnderWay > 0 || isOurProcess || (startsUnderWay > 0 && named.length > 0);
    if (isOurs || !isModule) return exit(...code);
    const who = (named.length > 0 ? named : [...modules]).join(" or ");
    throw new InputError(`${who} called process.exit(${code[0] ?? ""}). Return, or throw an error, instead.`);
  };
  syncBuiltinESMExports();
}

/** Within `call`, `process.exit` throws. */
export function callModule<Result>(call: () => Result): Result {
  callsUnderWay++;
  try {
    return call();
  } finally {
    callsUnderWay--;
  }
}

function failWaits(): void {
  for (const fail of waits) fail();
  // What the failures set going may wait in turn, and Node says "beforeExit" again only after more work.
  setImmediate(() => {});
}

/** Fails where Node would end the process, as nothing is left that could settle `pending`. */
export function unlessStuck<Result>(pending: Promise<Result>): Promise<Result> {
  return new Promise((done, fail) => {
    const giveUp = (): void => {
      forget();
      fail(new InputError("it gave a promise that nothing will resolve."));
    };
    const forget = (): void => {
      if (waits.delete(giveUp) && waits.size === 0) process.off("beforeExit", failWaits);
    };
    if (waits.size === 0) process.on("beforeExit", failWaits);
    waits.add(giveUp);
    pending.finally(forget).then(done, fail);
  });
}

/** Loads the module at `path`, or makes its agent. A timer or a thread can hide that it is stuck, so it has a limit. */
export async function startModule<Result>(path: string, start: () => Promise<Result>): Promise<Result> {
  const limitS = Number(process.env[WAIT_VARIABLE] || DEFAULT_WAIT_S);
  if (!(limitS > 0)) throw new InputError(`${WAIT_VARIABLE} must be a number of seconds above 0.`);
  if (modules.size === 0) refuseExits();
  modules.add(path);
  let clock: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, fail) => {
    let waitedS = 0;
    // A busy thread does not tick, so only waiting counts.
    clock = setInterval(() => {
      if (++waitedS >= limitS)
        fail(new InputError(`it was not ready after ${limitS} s. If it needs longer, set ${WAIT_VARIABLE}.`));
      else if (waitedS === NOTE_AFTER_S) console.error(`note: Waiting for ${path}, for up to ${limitS} s.`);
    }, 1000).unref();
  });
  startsUnderWay++;
  try {
    return await unlessStuck(Promise.race([callModule(start), overdue]));
  } finally {
    startsUnderWay--;
    clearInterval(clock);
  }
}
