import type { Frame } from "./frame.js";
import type { SatelliteLoads, ShortfallCause } from "./shortfall.js";
import type { Space } from "./spaces.js";
import type { StepPlan } from "./step-plan.js";

/** An episode's figures so far, by name. Every one is finite. */
export type Metrics = Record<string, number>;

export interface MetricSpec {
  name: string;
  /** With its unit, as an axis label. */
  label: string;
  better: "lower" | "higher";
  /** For a limit that every episode must meet: tables show the worst episode beside the mean. */
  showWorst?: boolean;
  /** Stands for "nothing to measure", such as the SINR of an episode with no link. Means leave those out. */
  noValue?: number;
  /** A mean over the users or cells, where a frame's figures add up to a total. */
  isPerNode?: boolean;
}

/** Counts of `values`, which rise. */
export interface Histogram {
  values: number[];
  counts: number[];
}

/** A protected site's EPFD summed over all satellites, slot by slot, and the limit to set it against. */
export interface EpfdRecord {
  site: string;
  referenceBandwidthHz: number;
  /** Slots with no flux at all are left out of the histogram. */
  slots: number;
  levelsDbwM2: Histogram;
  limitName: string;
  limit: { levelDbwM2: number; percentNotExceeded: number }[];
}

/** An episode's distributions so far, where the environment has them. */
export interface Distributions {
  latencyMs?: Histogram;
  epfd?: EpfdRecord[];
  /** Both count each slot of each channel that is lit for a user or cell. */
  sinrDb?: Histogram;
  /** In bit/s/Hz. */
  spectralEfficiency?: Histogram;
  /** An environment's own lists, which an evaluation adds up over its episodes, place by place. */
  sums?: Record<string, number[]>;
  /** The demand that was not served, by cause. An evaluation adds it up over its episodes. */
  unservedMbit?: Record<ShortfallCause, number>;
  /** An evaluation keeps those of its worst step. */
  satelliteLoads?: SatelliteLoads;
}

/** What one user or cell has got so far. */
export interface GroundResult {
  name: string;
  latDeg: number;
  lonDeg: number;
  /** From centre to corner, for a hexagonal cell. */
  cellRadiusKm?: number;
  /** Null where a figure has no meaning, such as the SINR of a user who was never lit. */
  figures: Record<string, number | null>;
}

export interface StepInfo {
  /** How many breaches of a constraint were repaired in this step's action. */
  violations: number;
  /** The same count by constraint; absent when there are none. */
  violated?: Record<string, number>;
  /**
   * For every constraint, how far the action passed it before the repair, summed over its breaches: as a share of
   * the limit, so 0.01 for 1% over a budget, or 1 for a breach that has no size.
   */
  costs: Record<string, number>;
  /** The episode's metrics, on its last step. */
  metrics?: Metrics;
}

export interface ResetOptions {
  /** Without one, the next episode follows from the last seed, or is random if there was none. */
  seed?: number;
}

export interface ResetResult<Observation> {
  observation: Observation;
  info: { seed: number };
}

export interface StepResult<Observation, Outcome = object> {
  observation: Observation;
  reward: number;
  terminated: boolean;
  truncated: boolean;
  info: StepInfo & Outcome;
}

/** Plain JSON data that continues an episode in any environment of the same id and scenario. */
export interface Snapshot {
  format: "leo-beam-gym/snapshot";
  version: 1;
  env: string;
  scenarioHash: string;
  seed: number;
  step: number;
  ended: boolean;
  state: unknown;
  /** The sums behind each user's or cell's results. Without it they start again from this step. */
  serviceLog?: unknown;
}

/** An action as callers may write it: plain or nested arrays stand for typed ones. */
export type ActionInput<Action> =
  Action extends ArrayLike<number>
    ? ArrayLike<number> | ArrayLike<ActionInput<Action>>
    : { [Name in keyof Action]: ActionInput<Action[Name]> };

/** All that an agent may know besides its observations. */
export interface EnvView<Observation = unknown, Action = unknown, Scenario = unknown, Facts = unknown> {
  readonly id: string;
  /** Every setting, defaults included. */
  readonly scenario: Scenario;
  /** What follows from the scenario and holds for all seeds: sizes, patterns, orbits. */
  readonly facts: Facts;
  /** The reward's name, or "custom" for a caller's function. */
  readonly rewardName: string;
  readonly observationSpace: Space<Observation>;
  readonly actionSpace: Space<Action>;
}

export interface Env<
  Observation = unknown,
  Action = unknown,
  Scenario = unknown,
  Facts = unknown,
  Outcome = object,
> extends EnvView<Observation, Action, Scenario, Facts> {
  /** What a user should hear about their files: rows kept, records skipped, stale elements. */
  readonly notices: readonly string[];
  reset(options?: ResetOptions): ResetResult<Observation>;
  step(action: Action | ActionInput<Action>): StepResult<Observation, Outcome>;
  metrics(): Metrics;
  distributions(): Distributions;
  /** Each user's or cell's results, in the order of a frame's `ground`; empty if none are kept. */
  groundResults?(): GroundResult[];
  /** Where the beams were in the latest step, in the environments that hop them over cells. */
  stepPlan?(): StepPlan | undefined;
  /**
   * In BeamFrequency, [victim, aim]: what a beam aimed at one user puts on another, relative to that user's own
   * beam, as far as the observation tells. SINR = g·p / (1 + g·Σ c·p), with g from `sinrPerW`.
   */
  coupling?(): Float64Array;
  snapshot(): Snapshot;
  /** Continues from a snapshot, with or without a reset before, and gives its observation. */
  restore(snapshot: Snapshot): Observation;
  frame(): Frame;
  /** The latest frame as an SVG document: the map, and the allocation beside it. */
  render(): string;
  close(): void;
}

/** Scores one step from what it brought about. */
export type RewardFunction<Outcome> = (outcome: Outcome) => number;

export interface MakeOptions<Outcome = never> {
  /** A preset's name, a YAML or JSON file's path, or an object of the same form. */
  scenario?: string | object;
  /** Settings laid over the scenario, by dotted path: `{ "users.count": 200 }`. */
  set?: Record<string, unknown>;
  reward?: string | RewardFunction<Outcome>;
  /** Throw on an action that breaks a constraint, instead of repairing it. */
  strict?: boolean;
}
