// All that changes during a run, and its place in the checkpoint.
import { join } from "node:path";
import { CHECKPOINT_FILE, writeCheckpoint } from "../../agents/networks/checkpoint.js";
import { type Checkpoint, packFloats, packModel, unpackFloats } from "../../agents/networks/model.js";
import { TensorLayout } from "../../agents/networks/tensors.js";
import type { NetworkDefinition } from "../../agents/networks/types.js";
import { Random, type RandomState } from "../../env/core/random.js";
import { InputError } from "../../runtime/errors.js";
import { type AdamState, newAdam } from "../adam.js";
import type { WorkerState } from "../rollouts/rollout-worker.js";
import type { BackendChoice, Phase, TrainingSettings } from "../types.js";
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
  lanes: WorkerState[];
  levels: Level[];
  /** Among the scheduled validations only, so that stopping and resuming cannot change it. */
  best: Candidate | null;
  log: LogRow[];
  /** Sums over updates, whose number the released runs call `iterations`. */
  sinceLog: { iterations: number; loss: number; entropy: number; gradientNorm: number };
  sources?: RunSources;
}

type StoredState = Omit<RunState, "weights" | "adam" | "random"> & {
  weights: string;
  adam: { steps: number; mean: string; square: string };
  random: RandomState;
};

export function newRunState(settings: TrainingSettings, network: NetworkDefinition): RunState {
  const { network: sizes, seed } = settings;
  const weights =
    network.initialWeights?.(sizes, seed) ?? new TensorLayout(network.tensors(sizes)).initialWeights(seed);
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
  network: NetworkDefinition,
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
  const { env, policy, reward } = settings;
  writeCheckpoint(join(folder, CHECKPOINT_FILE), {
    env,
    policy,
    reward,
    ...packModel(network, settings.network, acting ? unpackFloats(acting.weights) : state.weights),
    settings,
    state: stored,
  });
}
