// The checkpoint format: one JSON file with a network's named tensors, how they were made, and how to go on.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { checkNesting } from "../../runtime/nesting.js";
import { writeWhole } from "../../runtime/write-file.js";
import { fromVersion1, version1Schema } from "../legacy/checkpoint.js";
import { type Checkpoint, checkpointSchema } from "./model.js";

export const CHECKPOINT_FILE = "checkpoint.json";
const FORMAT = "leo-beam-gym/checkpoint";
const VERSION = 2;
const MAX_BYTES = 256 * 1024 * 1024;

function checksumOf(content: object): string {
  return createHash("sha256").update(JSON.stringify(content)).digest("hex");
}

export function checkpointText(checkpoint: Checkpoint): string {
  const file = { format: FORMAT, version: VERSION, sha256: checksumOf(checkpoint), ...checkpoint };
  return `${JSON.stringify(file)}\n`;
}

/** A reader sees the old file or the new one, never a part. */
export function writeCheckpoint(path: string, checkpoint: Checkpoint): void {
  writeWhole(path, checkpointText(checkpoint));
}

/** `path` is the file, or the folder of a run. An earlier version comes back as the present one. */
export function readCheckpoint(path: string): Checkpoint {
  const file = existsSync(path) && statSync(path).isDirectory() ? join(path, CHECKPOINT_FILE) : path;
  if (!existsSync(file))
    throw new InputError(`${file} does not exist. \`beamgym train --out DIR\` makes a checkpoint.`);
  const damaged = (reason: string): InputError =>
    new InputError(
      `${file} is damaged or is no checkpoint: ${reason}. Restore it from a copy, or train again.`,
    );
  if (statSync(file).size > MAX_BYTES) throw damaged("it is far too large");
  let parsed: Record<string, unknown>;
  try {
    const text = readFileSync(file, "utf8").trimStart();
    checkNesting(text, file);
    parsed = Object(JSON.parse(text));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damaged(error instanceof SyntaxError ? "it is not complete JSON" : (error as Error).message);
  }
  const { format, version, sha256, ...content } = parsed;
  if (format !== FORMAT) throw damaged(`its format is not "${FORMAT}"`);
  if (!Number.isInteger(version) || (version as number) < 1) throw damaged("it has no valid version");
  if ((version as number) > VERSION) {
    throw new InputError(
      `${file} has format version ${version}, and this release reads up to ${VERSION}. Upgrade leo-beam-gym.`,
    );
  }
  if (sha256 !== checksumOf(content)) throw damaged("its content does not match its checksum");
  const check = <Content>(schema: z.ZodType<Content>): Content => {
    const result = schema.safeParse(content);
    if (!result.success) throw damaged(`"${result.error.issues[0].path.join(".")}" is missing or wrong`);
    return result.data;
  };
  return version === 1 ? fromVersion1(check(version1Schema), path) : check(checkpointSchema);
}
