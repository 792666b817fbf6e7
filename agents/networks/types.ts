// What a network brings to the agents and to training.
import type { Random } from "../../env/core/random.js";
import type { EnvView, Metrics } from "../../env/core/types.js";
import type { Policy } from "../policy.js";
import type { TensorSpec } from "./tensors.js";

/** A network's architecture, such as `{ width: 32 }`. A part that can be left out has 0 or 1. */
export type Sizes = Readonly<Record<string, number>>;

/** A scenario to train or validate on, as `make` takes it. */
export interface ScenarioChoice {
  scenario: string | object;
  set?: Record<string, unknown>;
  /** By default, the run's. */
  reward?: string;
}

/** The defaults of `beamgym train` for one network. It may also hold settings of the algorithms in its stages. */
export interface Recipe {
  /** The agent that validation measures against, and that imitation follows. */
  teacher?: string;
  /** The reward to train on when the user names none; by default the environment's first. */
  reward?: string;
  /** Such as "imitation:20,reinforce:100". Algorithms that are joined by + take turns within one stage. */
  stages?: string;
  /** In all. The learning rate falls until here, wherever a run is stopped. */
  iterations: number;
  /** Rollout workers. Each plays episodes of its own, and gives one gradient an iteration. */
  lanes: number;
  /** Draws a scenario for a worker's next episode, when the user names none. */
  drawScenario(random: Random): ScenarioChoice;
  /** Changes a drawn or a validation scenario into one where the run's reward has something to teach. */
  suitReward?(choice: ScenarioChoice, reward: string): ScenarioChoice;
  /** The reward's metric on these picks the weights to keep. Keep them to a second or two in all. */
  validation: ScenarioChoice[];
  validationEpisodes: number;
  /** Over `iterations`; by default 25. Few and long ones suit gains that are small beside an episode's noise. */
  validations?: number;
  /** Earlier weights are kept only if their relative gain is higher by more than this. By default, 0. */
  validationNoise?: number;
  /** Stands for `value`, the reward's metric, in evolution and when picking weights, to add a penalty for a long-run limit. */
  selectionValue?(metrics: Metrics, value: number, metric: string, env: EnvView): number;
}

/** A network of given sizes, ready to run. */
export interface Runner {
  /** The tensors, one after another. The policies that it has made follow. */
  setWeights(weights: Float32Array): void;
  policyFor(env: EnvView): Policy;
  /** A cheaper policy for evolution's many episodes, if there is one. */
  quickPolicyFor?(env: EnvView): Policy;
  /** The indices of the weights that evolution changes in an episode of `env`. By default, all. */
  evolvedWeights?(env: EnvView, settings: Readonly<Record<string, unknown>>): number[];
}

/** What a user asks of a new run, by `--network` and `--recipe`. */
export interface Asked {
  sizes: Sizes;
  recipe: Readonly<Record<string, unknown>>;
}

export interface NetworkDefinition {
  /** Its name in `train --policy`, and its shipped agent's. */
  name: string;
  description: string;
  /** They rise when the meaning of a feature changes, so that older weights are not misread. */
  featureVersion: number;
  costVersion?: number;
  /** The defaults. */
  sizes: Sizes;
  /** The sizes of a new run, where the defaults depend on what is asked. `notify` says why. */
  chooseSizes?(asked: Asked, notify: (message: string) => void): Sizes;
  /** Throws an `InputError` for sizes that it cannot have. */
  tensors(sizes: Sizes): TensorSpec[];
  /** Fixed tables that another program needs to run it, which `beamgym export` adds to the tensors. */
  constants?: Record<string, Float32Array>;
  /** By default, as `tensors` says. */
  initialWeights?(sizes: Sizes, seed: number): Float32Array;
  /** With `acting`, the weights will not change, so it may leave out a part that they do not use. */
  load(sizes: Sizes, acting?: Float32Array): Runner;
  /** The rewards that weights trained for the first of them have learned too. */
  rewards?: readonly string[];
  /** The agent NAME-untrained, if it has one. */
  untrained?: { description: string; sizes: Sizes; weights(seed: number): Float32Array };
  recipe(sizes: Sizes): Recipe;
  /** For a run that names no `stages`. */
  stagesOf(settings: Readonly<Record<string, unknown>>): string;
  /** The built-in algorithms that can train it. A run takes their settings, whichever are in its stages. */
  algorithms: readonly string[];
  /** Why one of them cannot train it in this run, if it cannot. */
  refuses?(algorithm: string, settings: { network: Sizes; teacher?: string }): string | undefined;
}
