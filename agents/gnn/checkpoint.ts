// The checkpoint format: one JSON file with a policy's weights, how they were made, and how to go on.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { checkNesting } from "../../runtime/nesting.js";
import { writeWhole } from "../../runtime/write-file.js";

export const CHECKPOINT_FILE = "checkpoint.json";
const FORMAT = "leo-beam-gym/checkpoint";
const VERSION = 1;
const MAX_BYTES = 256 * 1024 * 1024;

const contentSchema = z.object({
  env: z.string(),
  /** The graph task's name. */
  policy: z.string(),
  featureVersion: z.int(),
  /** Of the price network's features, if the weights end with one. */
  priceVersion: z.int().optional(),
  messagePassing: z.boolean(),
  reward: z.string(),
  /** The best by validation, packed by `packFloats`. */
  weights: z.string(),
  /** The settings, and the optimiser's and random state. Acting needs neither. */
  settings: z.unknown(),
  state: z.unknown(),
});

export type Checkpoint = z.output<typeof contentSchema>;

/** Little-endian float32, in base64. */
export function packFloats(values: Float32Array): string {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeFloatLE(value, 4 * index);
  return bytes.toString("base64");
}

export function unpackFloats(text: string): Float32Array {
  const bytes = Buffer.from(text, "base64");
  return Float32Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readFloatLE(4 * index));
}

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

/** `path` is the file, or the folder of a run. */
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
  if (typeof version !== "number" || version < VERSION) throw damaged("it has no valid version");
  if (version > VERSION) {
    throw new InputError(
      `${file} has format version ${version}, and this release reads ${VERSION}. Upgrade leo-beam-gym.`,
    );
  }
  if (sha256 !== checksumOf(content)) throw damaged("its content does not match its checksum");
  const result = contentSchema.safeParse(content);
  if (!result.success) throw damaged(`"${result.error.issues[0].path.join(".")}" is missing or wrong`);
  return result.data;
}
