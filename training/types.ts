// What the loop and the algorithms know of each other.
import type { z } from "zod";
import type { PlacedTensor } from "../agents/networks/tensors.js";
import type { Runner, ScenarioChoice, Sizes } from "../agents/networks/types.js";
import type { Policy } from "../agents/policy.js";
import type { Random } from "../env/core/random.js";
import type { Env, StepResult } from "../env/core/types.js";

export type BackendChoice = "auto" | "wasm" | "node" | "cpu";

/** What the log calls each built-in algorithm. A user's own is called by its name. */
export type Phase =
  "imitate" | "correct" | "reinforce" | "value" | "distil" | "evolve" | "pathwise" | (string & {});

/** The one record of a run's settings, which its checkpoint keeps. The algorithms' own settings lie beside these. */
export interface TrainingSettings {
  env: string;
  policy: string;
  reward: string;
  seed: number;
  network: Sizes;
  /** Resolved; null to draw scenarios by the network's recipe. */
  scenario: object | null;
  teacher?: string;
  /** If left out, the network's recipe decides. */
  stages?: string;
  iterations: number;
  lanes: number;
  validationEpisodes: number;
  [setting: string]: unknown;
}

export interface Episode {
  env: Env;
  choice: ScenarioChoice;
  observation: unknown;
  /** The network's, at the worker's weights. */
  policy: Policy;
}

/** One of a run's `lanes`, on some thread. All that it draws comes from `random`, so threads change no result. */
export interface Rollouts {
  readonly settings: TrainingSettings;
  readonly random: Random;
  readonly tensors: readonly PlacedTensor[];
  /** Starts an episode on a training seed, in the run's scenario or a drawn one. */
  newEpisode(): Episode;
  /**
   * Plays `episode`, from where it stood at the first call, once for each set of weights, so that all meet the
   * same traffic. Gives each one's cost: the reward's metric, with its sign turned if higher is better.
   */
  costsOf(episode: Episode, weights: readonly Float32Array[], mostSteps?: number): number[];
}

/** What the built-in algorithms use besides. */
export interface RolloutWorker extends Rollouts {
  readonly runner: Runner;
  readonly seed: number;
  /** It carries over to the next iteration, until it ends or is dropped. */
  episode: Episode | undefined;
  /** The present episode, or a new one after up to `leadInSteps` greedy steps. */
  episodeUnderWay(leadInSteps?: number): Episode;
  /** By default, with the policy's action. */
  step(episode: Episode, action?: unknown): StepResult<unknown>;
}

/** Of a loss, which Adam lowers. */
export interface Gradient {
  /** [weights] */
  gradient: Float32Array;
  loss?: number;
  /** In nats a decision. */
  entropy?: number;
}

/** One iteration, on the main thread. */
export interface Iteration<Settings> {
  readonly settings: Settings;
  readonly random: Random;
  /** Since this algorithm took over. */
  readonly updates: number;
  /** Calls the algorithm's `work` in each rollout worker, with its input and the present weights. */
  onWorkers<Output>(inputOf?: (worker: number) => unknown): Promise<Output[]>;
  /** One step of Adam on the mean of these gradients, at this share of the stage's present learning rate. */
  update(gradients: readonly Gradient[], rateShare?: number): void;
}

type Shape = Record<string, z.ZodType>;
export type SettingsOf<Own extends Shape> = TrainingSettings & z.output<z.ZodObject<Own>>;

// biome-ignore lint/suspicious/noExplicitAny: a table holds algorithms of different settings.
export interface Algorithm<Own extends Shape = any> {
  /** In a recipe's `stages`. */
  name: string;
  phase: Phase;
  /** The settings that it reads, with their defaults. Algorithms may share one. */
  settings: Own;
  /** The setting that holds its first learning rate. */
  learningRate: string;
  /** Whether its loss is that of the algorithm before it, so that Adam goes on. */
  keepsLoss?: boolean;
  /** A rollout worker's part, on a thread. */
  work(worker: RolloutWorker, settings: SettingsOf<Own>, weights: Float32Array, input: unknown): unknown;
  /** By default, `work` gives each worker's gradient, and there is one update. */
  iterate?(iteration: Iteration<SettingsOf<Own>>): Promise<void>;
}
