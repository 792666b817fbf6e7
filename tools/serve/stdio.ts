// Standard input and output by plain system calls, as streams cost more than a step does.
import { constants, fstatSync, openSync, readSync, writeSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Patience, POLL_MS } from "./patience.js";

const READ_BYTES = 1 << 16;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** A second, non-blocking way into the input's pipe, where the system has one and a core to spare. */
function openForPolling(): number | undefined {
  if (process.platform !== "linux" || availableParallelism() < 2) return undefined;
  try {
    return fstatSync(0).isFIFO()
      ? openSync("/dev/stdin", constants.O_RDONLY | constants.O_NONBLOCK)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the bytes read, or 0 if none came in time. */
function poll(descriptor: number, buffer: Buffer, untilMs: number): number {
  // An empty pipe throws, and a stack trace would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  let length = -1;
  while (length < 0 && performance.now() < untilMs) {
    try {
      length = readSync(descriptor, buffer);
    } catch {
      length = -1;
    }
  }
  Error.stackTraceLimit = stackTraceLimit;
  return Math.max(0, length);
}

/** Blocks for each chunk. Input that cannot block is read as a stream instead. */
export async function* standardInput(): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  const polled = openForPolling();
  const patience = new Patience();
  for (;;) {
    const startMs = performance.now();
    let length =
      polled !== undefined && patience.shouldPoll(startMs) ? poll(polled, buffer, startMs + POLL_MS) : 0;
    try {
      length ||= readSync(0, buffer);
    } catch (error) {
      if (codeOf(error) === "EINTR") continue;
      if (codeOf(error) === "EOF") return;
      if (codeOf(error) !== "EAGAIN") throw error;
      return yield* process.stdin;
    }
    if (length === 0) return;
    patience.noteWait(performance.now() - startMs);
    yield Buffer.from(buffer.subarray(0, length));
  }
}

/** What a full pipe does not take at once goes through `stream`, which also reports any failure. */
export function writeOutput(
  data: Buffer,
  stream: (rest: Buffer, done: () => void) => void,
): Promise<void> | undefined {
  let written: number;
  try {
    written = writeSync(1, data);
  } catch {
    written = 0;
  }
  return written === data.length ? undefined : new Promise((done) => stream(data.subarray(written), done));
}
