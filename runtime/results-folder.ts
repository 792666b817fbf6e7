// Where results go. Check the folder before the work, so that no finished run has nowhere to be saved.
import { closeSync, existsSync, lstatSync, mkdtempSync, openSync, rmdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "./errors.js";
import { RESULT_FILES, removeOtherResults } from "./result-files.js";
import {
  type Content,
  HeldFileError,
  makeFolder,
  splitAtExisting,
  writeAllWhole,
  writeFailure,
} from "./write-file.js";

export interface Destination {
  /** By default a new folder under results/. */
  out?: string;
  overwrite?: boolean;
}

const RESULTS_FOLDER = "results";

function holdsResults(folder: string, guarded: readonly string[]): string | undefined {
  return guarded.find((name) => existsSync(join(folder, name)));
}

export function checkWritableFolder(folder: string): void {
  if (folder === "") throw new InputError("--out is empty. Give a folder's path.");
  const { existing, missing } = splitAtExisting(folder);
  if (!statSync(existing).isDirectory()) {
    throw new InputError(`Cannot write to ${folder}: ${existing} is a file. Give a folder with --out.`);
  }
  try {
    // Only trying finds a full disk, a name that is too long, or a folder that takes nothing.
    if (missing.length > 0 && lstatSync(missing[0], { throwIfNoEntry: false }))
      throw new Error(`${missing[0]} is a broken link`);
    rmdirSync(mkdtempSync(join(existing, ".probe-")));
  } catch (error) {
    if (!["EACCES", "EPERM", "EROFS"].includes(`${(error as NodeJS.ErrnoException).code}`))
      throw writeFailure(`Cannot write to ${folder}`, error);
    throw new InputError(`Cannot write to ${folder}: ${existing} is read-only. Give another with --out.`);
  }
}

/** On Windows, a spreadsheet that shows a file keeps it from being replaced. */
function refuseHeld(path: string): void {
  try {
    if (statSync(path).isFile()) closeSync(openSync(path, "r+"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EBUSY") throw new HeldFileError(path, "EBUSY");
  }
}

/** `guarded` are the files that must not be there already. */
export function checkDestination({ out, overwrite }: Destination, guarded = RESULT_FILES): void {
  checkWritableFolder(out ?? RESULTS_FOLDER);
  const taken = out === undefined || overwrite ? undefined : holdsResults(out, guarded);
  if (out !== undefined && taken !== undefined) {
    throw new InputError(`${join(out, taken)} exists. Give another folder with --out, or add --overwrite.`);
  }
  if (out !== undefined) for (const name of guarded) refuseHeld(join(out, name));
}

function createFolder({ out, overwrite }: Destination, label: string, guarded: readonly string[]): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  const folder = out ?? join(RESULTS_FOLDER, `${label}-${time}`);
  const isNew = makeFolder(folder).length > 0;
  // Another run may have taken the folder since it was checked.
  if (out === undefined) return isNew ? folder : mkdtempSync(`${folder}-`);
  return overwrite || !holdsResults(folder, guarded) ? folder : mkdtempSync(join(folder, `${label}-`));
}

/**
 * Writes files by name and gives the folder that they are in. `label` starts a new folder's name. Without a
 * `guarded` of their own, they are the folder's whole results, and any command's earlier ones are removed.
 */
export function saveFiles(
  destination: Destination,
  label: string,
  files: Record<string, Content>,
  guarded = RESULT_FILES,
): string {
  try {
    const folder = createFolder(destination, label, guarded);
    writeAllWhole(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [join(folder, name), text])),
    );
    const stale = guarded === RESULT_FILES ? removeOtherResults(folder, files) : [];
    for (const path of stale) console.error(`note: ${path} is of earlier results, and could not be removed.`);
    return folder;
  } catch (error) {
    throw writeFailure("The results could not be saved", error);
  }
}

export function jsonText(document: object): string {
  try {
    return `${JSON.stringify(document, null, 2)}\n`;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("The results are over the 512 MB that one JSON file can hold. Split the work.");
  }
}
