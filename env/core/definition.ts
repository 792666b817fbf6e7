import type { ZodType } from "zod";
import type { Env, MetricSpec, RewardFunction } from "./types.js";

/** The settings that every scenario has. */
export interface BaseScenario {
  /** The time limit. */
  steps: number;
}

export interface RewardSpec<Outcome> {
  description: string;
  /** The metric that this reward is meant to improve. */
  metric: string;
  compute: RewardFunction<Outcome>;
}

export interface Preset {
  description: string;
  /** What differs from the schema's defaults. */
  settings: object;
}

/** What `make` hands to an environment's constructor. */
export interface EnvSetup<Scenario, Outcome> {
  id: string;
  scenario: Scenario;
  rewardName: string;
  reward: RewardFunction<Outcome>;
  strict: boolean;
  constraints?: readonly string[];
}

/** An entry of the registry. The first preset and the first reward are the defaults. */
export interface EnvDefinition<Scenario = unknown, Outcome = never, Made extends Env = Env> {
  id: string;
  description: string;
  /** Gives a default to every setting, and refuses unknown keys. */
  schema: ZodType<Scenario>;
  presets: Record<string, Preset>;
  rewards: Record<string, RewardSpec<Outcome>>;
  metrics: MetricSpec[];
  /** Further metrics that only some settings give. */
  scenarioMetrics?(scenario: Scenario): MetricSpec[];
  /** The names that the repair may report. `info.costs` has them all in every step. */
  constraints?: readonly string[];
  create(setup: EnvSetup<Scenario, Outcome>): Made;
}

/** All that an episode of `scenario` reports. */
export function metricSpecsOf(definition: EnvDefinition, scenario: unknown): MetricSpec[] {
  return [...definition.metrics, ...(definition.scenarioMetrics?.(scenario) ?? [])];
}
