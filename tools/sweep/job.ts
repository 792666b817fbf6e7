// A job is plain data that names its files by content, so it means the same on any machine.
import { z } from "zod";
import { agentsOf } from "../../agents/registry.js";
import { mapFiles } from "../../env/scenario/settings.js";
import type { EpisodeResult } from "../../eval/episode.js";
import { MAX_EPISODES } from "../../eval/types.js";
import { InputError } from "../../runtime/errors.js";
import type { SweepTraining } from "./result.js";
import { FILE_REF_PATTERN, type FileRef, sha256 } from "./store.js";

const fileRef = z.string().regex(FILE_REF_PATTERN);
const settings = z.record(z.string(), z.unknown());

const common = {
  /** What `buildVersion` gave where the sweep runs. */
  build: z.string(),
  /** The modules that register environments. Only a local job has any. */
  imports: z.array(fileRef),
  env: z.string(),
};

const agentSource = z.union([
  z.strictObject({ name: z.string() }),
  z.strictObject({ checkpoint: fileRef.endsWith(".json") }),
  // It stays at its path, where its own imports resolve; the hash makes an edit a new job.
  z.strictObject({ module: z.string(), hash: fileRef }),
]);

const evaluationJob = z.strictObject({
  kind: z.literal("evaluate"),
  ...common,
  reward: z.string(),
  /** Every setting, with a `FileRef` under each key named `file`. */
  scenario: settings,
  agent: agentSource,
  seed: z.int().min(0),
  episodes: z.int().min(1).max(MAX_EPISODES),
});

/** As `beamgym train` takes them. */
export const trainingOptions = {
  policy: z.string().min(1).optional(),
  messagePassing: z.boolean().optional(),
  iterations: z.int().min(1).optional(),
  recipe: settings.optional(),
};

const trainingJob = z.strictObject({
  kind: z.literal("train"),
  ...common,
  /** Null takes the recipe's. */
  reward: z.string().nullable(),
  /** Null trains on the scenarios that the environment's recipe draws. */
  scenario: settings.nullable(),
  seed: z.int().min(0),
  ...trainingOptions,
});

const jobSchema = z.discriminatedUnion("kind", [evaluationJob, trainingJob]);

export type AgentSource = z.output<typeof agentSource>;
export type EvaluationJob = z.output<typeof evaluationJob>;
export type TrainingJob = z.output<typeof trainingJob>;
export type Job = EvaluationJob | TrainingJob;

export interface JobResult {
  /** Of an evaluation, in the order of their seeds. */
  episodes?: EpisodeResult[];
  /** Of a training. */
  checkpoint?: FileRef;
  curve?: SweepTraining["curve"];
}

export function idOfJob(job: Job): string {
  return sha256(JSON.stringify(job));
}

/** The files that must be in the store before the job can run. */
export function filesOfJob(job: Job): FileRef[] {
  const refs = job.kind === "evaluate" && "checkpoint" in job.agent ? [job.agent.checkpoint] : [];
  mapFiles(job.scenario, (ref) => {
    refs.push(ref);
    return ref;
  });
  return [...new Set(refs)];
}

export function describeJob(job: Job): string {
  if (job.kind === "train") return `training on ${job.env}, seed ${job.seed}`;
  const agent =
    "name" in job.agent ? job.agent.name : "module" in job.agent ? job.agent.module : "a checkpoint";
  return `${agent} on ${job.env}, seeds ${job.seed} to ${job.seed + job.episodes - 1}`;
}

function refuse(reason: string): never {
  throw new InputError(`The job was refused: ${reason}. Jobs are data, and name files only by their hash.`);
}

/** Checks a job from the queue, so that it can make a worker neither load code nor read the worker's files. */
export function parseRemoteJob(data: unknown): Job {
  const parsed = jobSchema.safeParse(data);
  if (!parsed.success) refuse(`its field "${parsed.error.issues[0].path.join(".")}" is malformed`);
  const job = data as Job;
  if (job.imports.length > 0) refuse("it imports a module");
  if (job.scenario && "extends" in job.scenario) refuse("its scenario extends another");
  if (!filesOfJob(job).every((ref) => FILE_REF_PATTERN.test(ref))) refuse("its scenario has a path");
  if (job.kind === "evaluate" && "module" in job.agent) refuse("its agent is a module");
  const name = job.kind === "train" ? job.recipe?.teacher : "name" in job.agent ? job.agent.name : undefined;
  if (name !== undefined && !Object.hasOwn(agentsOf(job.env), String(name)))
    refuse(`"${name}" is no built-in agent`);
  return job;
}
