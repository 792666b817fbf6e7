// What an evaluation takes and gives. Everything here is plain JSON.
import type { Distributions, GroundResult, MetricSpec, Metrics } from "../env/core/types.js";
import type { Difference, Interval } from "./statistics.js";

export const DEFAULT_EPISODES = 10;
export const MAX_EPISODES = 100_000;

/** An environment's id with the options of `make`, as data that can cross to a thread or a machine. */
export interface EnvChoice {
  env: string;
  scenario?: string | object;
  set?: Record<string, unknown>;
  reward?: string;
}

/** The backlog of all users or cells together, at evenly spaced steps. */
export interface BacklogSeries {
  /** [points] */
  elapsedMs: number[];
  /** [points] */
  backlogMbit: number[];
  /** How many users or cells there are. */
  nodes?: number;
}

/** Means over the episodes; but where each seed draws its own places, one seed's figures. */
export interface GroundRow extends GroundResult {
  /** Only in the second case. */
  seed?: number;
}

/** One episode's row of figures. */
export interface EpisodeScore {
  seed: number;
  steps: number;
  metrics: Metrics;
  /** The undiscounted sum of rewards. */
  return: number;
  violations: number;
}

/** An agent's differences from another on the same seeds: this agent's figure minus the other's. */
export interface Comparison {
  agent: string;
  metrics: Record<string, Difference>;
}

/** `heuristic` is any agent known by name that has no network; `external` is a checkpoint or a user's module. */
export type AgentKind = "heuristic" | "learned" | "external";

export interface AgentResult {
  agent: string;
  kind: AgentKind;
  /** Means over episodes, with 95% intervals. */
  metrics: Record<string, Interval>;
  /** The worst episode's value of each metric that is a limit. */
  worst?: Record<string, number>;
  return: Interval;
  /** Summed over all episodes. */
  violations: number;
  /** The same sum by constraint. */
  violated: Record<string, number>;
  /** Wall-clock time of `act`: the one figure that differs from run to run. */
  decisionMs: { median: number; p99: number };
  /** Absent for that agent itself, and when there is none. */
  versusBestHeuristic?: Comparison;
  versusBaseline?: Comparison;
  /** Merged over episodes. */
  distributions: Distributions;
  /** The mean over episodes; absent where nothing is ever queued. */
  backlog?: BacklogSeries;
  /** Whether `backlog` still rises at its end, so that longer episodes would give worse figures. */
  queuesGrowing?: boolean;
  episodes: EpisodeScore[];
  /** Each user's or cell's results, if they were asked for. */
  ground?: GroundRow[];
}

export interface Evaluation {
  format: "leo-beam-gym/evaluation";
  version: 1;
  packageVersion: string;
  /** Regenerates these results, from the folder in which they were made. */
  command: string;
  env: string;
  /** The preset's name or the file's path. */
  scenarioName: string;
  /** Every setting, defaults included. */
  scenario: object;
  reward: string;
  seeds: { first: number; count: number };
  metricSpecs: MetricSpec[];
  /** The metric that the reward is meant to improve, which picks the best heuristic. */
  headlineMetric: string;
  bestHeuristic: string | null;
  baseline: string | null;
  /** Only where decisions had one, so that the results depend on the machine. */
  deadlineMs?: number;
  notices: string[];
  results: AgentResult[];
}
