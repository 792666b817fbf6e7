import { accessSync, constants, statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../runtime/errors.js";
import { splitAtExisting, writeFailure } from "../runtime/write-file.js";

/** For a command whose `--out` is one file: refuses, before the work, what could not or should not be written. */
export function checkOutputFile(
  { out, overwrite }: { out: string; overwrite?: boolean },
  extension: string,
): void {
  if (!out.toLowerCase().endsWith(extension))
    throw new InputError(`--out is "${out}"; it must name a file that ends in ${extension}.`);
  const { existing } = splitAtExisting(dirname(out));
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is a file`);
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw writeFailure(`Cannot write to ${out}`, error);
  }
  const earlier = statSync(out, { throwIfNoEntry: false });
  if (earlier?.isDirectory()) throw new InputError(`${out} is a folder. Give --out a file's name.`);
  if (earlier && !overwrite) throw new InputError(`${out} exists. Choose another --out, or add --overwrite.`);
}
