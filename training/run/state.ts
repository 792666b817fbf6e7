// All that changes during a run, and its place in the checkpoint.
import { join } from "node:path";
import {
  CHECKPOINT_FILE,
  type Checkpoint,
  packFloats,
  unpackFloats,
  writeCheckpoint,
} from "../../agents/gnn/checkpoint.js";
import { initialWeights } from "../../agents/gnn/layout.js";
import type { GraphTask } from "../../agents/gnn/task.js";
import { Random, type RandomState } from "../../env/core/random.js";
import { InputError } from "../../runtime/errors.js";
import { type AdamState, newAdam } from "../optimisers/adam.js";
import type { LaneState } from "../rollouts/lane.js";
import type { Phase } from "../schedule.js";
import { type BackendChoice, layoutOfRun, recipeOf, type TrainingSettings } from "../settings.js";
import type { Level, Validation } from "../validation.js";

/** One line of log.csv. The loss, entropy and norm are means since the line before. */
export interface LogRow {
  iteration: number;
  phase: Phase;
  steps: number;
  seconds: number;
  loss: number | null;
  entropy: number | null;
  gradientNorm: number | null;
  validation: number;
  gainOverTeacher: number;
}

export interface Candidate extends Validation {
  iteration: number;
  /** Packed. */
  weights: string;
}

/** What decides a run's results besides its settings. Runs of version 0.1.0 did not record it. */
export interface RunSources {
  backend: BackendChoice;
  /** SHA-256 of each file that the run reads, by the setting that names it. */
  files: Record<string, string>;
}

export interface RunState {
  iteration: number;
  steps: number;
  seconds: number;
  /** Where the run was last asked to stop, for a resume that names no limit. */
  goal: { iterations: number | null; seconds: number | null };
  weights: Float32Array;
  adam: AdamState;
  random: Random;
  lanes: LaneState[];
  levels: Level[];
  /** Among the scheduled validations only, so that stopping and resuming cannot change it. */
  best: Candidate | null;
  log: LogRow[];
  sinceLog: { iterations: number; loss: number; entropy: number; gradientNorm: number };
  sources?: RunSources;
}

type StoredState = Omit<RunState, "weights" | "adam" | "random"> & {
  weights: string;
  adam: { steps: number; mean: string; square: string };
  random: RandomState;
};

export function newRunState(settings: TrainingSettings, task: GraphTask): RunState {
  const { initialRules } = recipeOf(task, settings.evolutionIterations);
  const weights = initialWeights(layoutOfRun(task, settings), settings.seed, initialRules);
  return {
    iteration: 0,
    steps: 0,
    seconds: 0,
    goal: { iterations: settings.iterations, seconds: null },
    weights,
    adam: newAdam(weights.length),
    random: new Random(settings.seed, "training"),
    lanes: new Array(settings.lanes).fill(null),
    levels: [],
    best: null,
    log: [],
    sinceLog: { iterations: 0, loss: 0, entropy: 0, gradientNorm: 0 },
  };
}

export function runStateOf(checkpoint: Checkpoint, folder: string): RunState {
  if (!checkpoint.state)
    throw new InputError(`${folder} holds weights only, so it cannot be resumed. Train into a new folder.`);
  const stored = checkpoint.state as StoredState;
  const random = new Random(0, "training");
  random.load(stored.random);
  const adam = {
    steps: stored.adam.steps,
    mean: unpackFloats(stored.adam.mean),
    square: unpackFloats(stored.adam.square),
  };
  return { ...stored, weights: unpackFloats(stored.weights), adam, random };
}

/** `acting` is what the checkpoint plays with as an agent. */
export function saveRun(
  folder: string,
  settings: TrainingSettings,
  task: GraphTask,
  state: RunState,
  acting: Candidate | null,
): void {
  const stored: StoredState = {
    ...state,
    weights: packFloats(state.weights),
    adam: {
      steps: state.adam.steps,
      mean: packFloats(state.adam.mean),
      square: packFloats(state.adam.square),
    },
    random: state.random.save(),
  };
  const { env, policy, messagePassing, reward } = settings;
  writeCheckpoint(join(folder, CHECKPOINT_FILE), {
    env,
    policy,
    featureVersion: task.featureVersion,
    ...(layoutOfRun(task, settings).prices && { priceVersion: task.shape.prices?.version }),
    messagePassing,
    reward,
    weights: acting?.weights ?? stored.weights,
    settings,
    state: stored,
  });
}
