// Checkpoints on disk.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../runtime/errors.js";
import { writeWhole } from "../../runtime/write-file.js";
import { checkpointText, damaged, parseCheckpoint } from "./checkpoint-format.js";
import type { Checkpoint } from "./model.js";

export { checkpointText };

export const CHECKPOINT_FILE = "checkpoint.json";
const MAX_BYTES = 256 * 1024 * 1024;

/** A reader sees the old file or the new one, never a part. */
export function writeCheckpoint(path: string, checkpoint: Checkpoint): void {
  writeWhole(path, checkpointText(checkpoint));
}

/** `path` is the file, or the folder of a run. An earlier version comes back as the present one. */
export function readCheckpoint(path: string): Checkpoint {
  const file = existsSync(path) && statSync(path).isDirectory() ? join(path, CHECKPOINT_FILE) : path;
  if (!existsSync(file))
    throw new InputError(`${file} does not exist. \`beamgym train --out DIR\` makes a checkpoint.`);
  if (statSync(file).size > MAX_BYTES) throw damaged(file, "it is far too large");
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    throw damaged(file, (error as Error).message);
  }
  return parseCheckpoint(text, file, path);
}
