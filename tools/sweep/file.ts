// The sweep file's format.
import { dirname } from "node:path";
import { z } from "zod";
import { describeIssues, wordIssue } from "../../env/scenario/issues.js";
import type { Layer } from "../../env/scenario/layers.js";
import { LIMITS } from "../../env/scenario/limits.js";
import { DEFAULT_EPISODES, MAX_EPISODES } from "../../eval/types.js";
import { readText } from "../../io/disk.js";
import { parseLayer } from "../../io/scenario-file.js";
import { alternatives, InputError } from "../../runtime/errors.js";
import { trainingOptions } from "./job.js";

const SWEEP_VERSION = 1;
const DEFAULT_EPISODES_PER_JOB = 5;

const name = z.string().min(1);
const settings = z.record(z.string(), z.unknown()).default({});

function distinct<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z
    .array(item)
    .min(1)
    .refine((items) => new Set(items.map((each) => JSON.stringify(each))).size === items.length, {
      error: "has one value twice. Give each once.",
    });
}

const training = z.strictObject({
  name: z.string().regex(/^\w[\w-]*$/, { error: "must be letters, digits, - and _, as it names a file." }),
  seeds: distinct(z.int().min(0)).default([1]),
  on: z
    .union([z.enum(["each-point", "recipe"]), z.strictObject({ scenario: name, set: settings })])
    .default("each-point"),
  ...trainingOptions,
});

const sweepSchema = z.strictObject({
  version: z.literal(SWEEP_VERSION),
  env: name.optional(),
  reward: name.optional(),
  scenarios: distinct(name).optional(),
  set: settings,
  grid: z.record(z.string(), distinct(z.unknown())).default({}),
  agents: distinct(name).optional(),
  baseline: name.optional(),
  episodes: z.int().min(1).max(MAX_EPISODES).default(DEFAULT_EPISODES),
  seed: z.int().min(0).default(0),
  episodesPerJob: z.int().min(1).max(1000).default(DEFAULT_EPISODES_PER_JOB),
  train: z.array(training).default([]),
});

export type TrainingEntry = z.output<typeof training>;

export interface SweepFile extends z.output<typeof sweepSchema> {
  path: string;
  /** What the file's relative paths start from. */
  folder: string;
  /** The start of a message about a field: "sweep.yaml, line 3: ". */
  locate: Layer["locate"];
}

function checkEnvelope({ settings: fields, locate }: Layer, path: string): void {
  if (fields.version === undefined) {
    throw new InputError(`${path} has no version. A sweep file begins with "version: ${SWEEP_VERSION}".`);
  }
  if (fields.version !== SWEEP_VERSION) {
    const fix = Number(fields.version) > SWEEP_VERSION ? "Upgrade leo-beam-gym" : `Write ${SWEEP_VERSION}`;
    throw new InputError(
      `${locate(["version"])}version is ${JSON.stringify(fields.version)}, but sweeps are read in format ` +
        `${SWEEP_VERSION}. ${fix}.`,
    );
  }
  const known = Object.keys(sweepSchema.shape);
  const unknown = Object.keys(fields).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(
    `${locate([unknown])}a sweep has no field "${unknown}". ${alternatives(unknown, known)}`,
  );
}

export function readSweepFile(path: string): SweepFile {
  const text = readText(path, LIMITS.scenarioFileBytes);
  if (!text.includes(":")) {
    throw new InputError(`${path} is not a sweep. A sweep file begins with "version: ${SWEEP_VERSION}".`);
  }
  const layer = parseLayer(text, path);
  checkEnvelope(layer, path);
  const parsed = sweepSchema.safeParse(layer.settings, { error: wordIssue });
  if (!parsed.success) throw new InputError(describeIssues(parsed.error.issues, sweepSchema, [layer]));
  return { ...parsed.data, path, folder: dirname(path), locate: layer.locate };
}
