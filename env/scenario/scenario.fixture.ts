import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { afterAll, expect } from "vitest";
import { InputError } from "../../runtime/errors.js";

/** Gives a function that writes a file in a folder that lasts as long as the test file, and returns its path. */
export function scratchFiles(): (name: string, content: string | Buffer) => string {
  const folder = mkdtempSync(join(tmpdir(), "beamgym-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
}

/** The result, or nothing after a clear refusal: an `InputError` that names the file. */
export function readOrRefuse<Result>(path: string, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toContain(path);
    expect(error.message).not.toMatch(/undefined|\[object/);
    return undefined;
  }
}

/** A text with one stretch replaced by a little junk, or by nothing. */
export function mangled(text: string): fc.Arbitrary<string> {
  const junk = fc.string({ unit: fc.constantFrom(..." \n\t\"',;.:-+=<>/{}[]#&*0179eEx°"), maxLength: 3 });
  return fc
    .tuple(fc.noBias(fc.nat(text.length)), fc.constantFrom(0, 1, 1, 2, 7, 80, text.length), junk)
    .map(([start, length, inserted]) => text.slice(0, start) + inserted + text.slice(start + length));
}
