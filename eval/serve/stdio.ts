// Standard input and output by plain system calls, as streams cost more than a step does.
import { readSync, writeSync } from "node:fs";

const READ_BYTES = 1 << 16;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** Blocks for each chunk. Input that cannot block is read as a stream instead. */
export async function* standardInput(): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  for (;;) {
    let length: number;
    try {
      length = readSync(0, buffer);
    } catch (error) {
      if (codeOf(error) === "EINTR") continue;
      if (codeOf(error) === "EOF") return;
      if (codeOf(error) !== "EAGAIN") throw error;
      return yield* process.stdin;
    }
    if (length === 0) return;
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
