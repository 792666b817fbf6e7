// Where results go. Check the folder before the work, so that no finished run has nowhere to be saved.
import { accessSync, constants, existsSync, mkdirSync, mkdtempSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { InputError } from "./errors.js";

export interface Destination {
  /** By default a new folder under results/. */
  out?: string;
  overwrite?: boolean;
}

const RESULTS_FOLDER = "results";
// What any command writes, so that one command's results are not mixed into another's.
const RESULT_FILES = [
  "results.json",
  "results.csv",
  "episodes.csv",
  "claims.json",
  "claims.csv",
  "plan.json",
  "plan.csv",
  "plan.geojson",
  "report.html",
  "report-charts",
];

function holdsResults(folder: string, guarded: readonly string[]): string | undefined {
  return guarded.find((name) => existsSync(join(folder, name)));
}

export function checkWritableFolder(folder: string): void {
  if (folder === "") throw new InputError("--out is empty. Give a folder's path.");
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) {
    throw new InputError(`Cannot write to ${folder}: ${existing} is a file. Give a folder with --out.`);
  }
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    throw new InputError(`Cannot write to ${folder}: ${existing} is read-only. Give another with --out.`);
  }
}

/** `guarded` are the files that must not be there already. */
export function checkDestination({ out, overwrite }: Destination, guarded = RESULT_FILES): void {
  checkWritableFolder(out ?? RESULTS_FOLDER);
  const taken = out === undefined || overwrite ? undefined : holdsResults(out, guarded);
  if (out !== undefined && taken !== undefined) {
    throw new InputError(`${join(out, taken)} exists. Give another folder with --out, or add --overwrite.`);
  }
}

function createFolder({ out, overwrite }: Destination, label: string, guarded: readonly string[]): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  const folder = out ?? join(RESULTS_FOLDER, `${label}-${time}`);
  const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
  // Another run may have taken the folder since it was checked.
  if (out === undefined) return isNew ? folder : mkdtempSync(`${folder}-`);
  return overwrite || !holdsResults(folder, guarded) ? folder : mkdtempSync(join(folder, `${label}-`));
}

/** Writes files by name and gives the folder that they are in. `label` starts a new folder's name. */
export function saveFiles(
  destination: Destination,
  label: string,
  files: Record<string, string>,
  guarded = RESULT_FILES,
): string {
  try {
    const folder = createFolder(destination, label, guarded);
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileAtomic.sync(join(folder, name), text);
    }
    return folder;
  } catch (error) {
    throw new InputError(`The results could not be saved: ${(error as Error).message}`, { cause: error });
  }
}

export function jsonText(document: object): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}
