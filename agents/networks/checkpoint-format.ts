// The checkpoint format: one JSON file with a network's named tensors, how they were made, and how to go on.
import type { z } from "zod";
import { sha256Hex } from "../../env/core/sha256.js";
import { InputError } from "../../runtime/errors.js";
import { checkNesting } from "../../runtime/nesting.js";
import { fromVersion1, version1Schema } from "../legacy/checkpoint.js";
import { type Checkpoint, checkpointSchema } from "./model.js";

const FORMAT = "leo-beam-gym/checkpoint";
const VERSION = 2;

export function checkpointText(checkpoint: Checkpoint): string {
  const file = { format: FORMAT, version: VERSION, sha256: checksumOf(checkpoint), ...checkpoint };
  return `${JSON.stringify(file)}\n`;
}

function checksumOf(content: object): string {
  return sha256Hex(JSON.stringify(content), 64);
}

export function damaged(file: string, reason: string): InputError {
  return new InputError(
    `${file} is damaged or is no checkpoint: ${reason}. Restore it from a copy, or train again.`,
  );
}

/** An earlier version comes back as the present one. `path` is what the user named: the file, or its run's folder. */
export function parseCheckpoint(text: string, file: string, path = file): Checkpoint {
  checkNesting(text, file);
  let parsed: Record<string, unknown>;
  try {
    parsed = Object(JSON.parse(text.trimStart()));
  } catch {
    throw damaged(file, "it is not complete JSON");
  }
  const { format, version, sha256, ...content } = parsed;
  if (format !== FORMAT) throw damaged(file, `its format is not "${FORMAT}"`);
  if (!Number.isInteger(version) || (version as number) < 1) throw damaged(file, "it has no valid version");
  if ((version as number) > VERSION) {
    throw new InputError(
      `${file} has format version ${version}, and this release reads up to ${VERSION}. Upgrade leo-beam-gym.`,
    );
  }
  if (sha256 !== checksumOf(content)) throw damaged(file, "its content does not match its checksum");
  const check = <Content>(schema: z.ZodType<Content>): Content => {
    const result = schema.safeParse(content);
    if (!result.success)
      throw damaged(file, `"${result.error.issues[0].path.join(".")}" is missing or wrong`);
    return result.data;
  };
  return version === 1 ? fromVersion1(check(version1Schema), path) : check(checkpointSchema);
}
