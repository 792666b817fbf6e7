// A file that is written a line at a time.
import { closeSync, fstatSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { LineFile } from "../env/host.js";
import { InputError } from "../runtime/errors.js";
import { makeFolder, writeFailure } from "../runtime/write-file.js";

function createFile(path: string, overwrite: boolean): number {
  try {
    makeFolder(dirname(path));
    return openSync(path, overwrite ? "w" : "wx");
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") {
      throw new InputError(`${path} exists. Choose another path, or pass { overwrite: true }.`);
    }
    throw writeFailure(`${path} cannot be written`, error);
  }
}

/** A line that does not fit is taken back, and none is written after the gap. */
export function createLineFile(path: string, overwrite: boolean): LineFile {
  const file = createFile(path, overwrite);
  let wholeBytes = 0;
  let failure: InputError | undefined;
  return {
    append(line: string): void {
      if (failure) throw failure;
      try {
        writeFileSync(file, line);
        wholeBytes += Buffer.byteLength(line);
      } catch (error) {
        failure = writeFailure(`${path} ends at its last whole line`, error);
        if (fstatSync(file).isFile()) ftruncateSync(file, wholeBytes);
        throw failure;
      }
    },
    close: (): void => closeSync(file),
  };
}
