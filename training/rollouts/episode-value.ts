import type { Recipe } from "../../agents/networks/types.js";
import type { Env, MetricSpec } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";

/** The one that a reward is meant to improve. */
export function metricOf(envId: string, reward: string): MetricSpec {
  const { rewards, metrics } = definitionOf(envId);
  return metrics.find(({ name }) => name === rewards[reward].metric) ?? metrics[0];
}

export interface EpisodeValue {
  value: number;
  selectionValue: number;
  /** `selectionValue`, with its sign turned if higher is better. */
  cost: number;
}

/** Of the episode so far. */
export function episodeValue(env: Env, recipe: Recipe): EpisodeValue {
  const [metrics, { name, better }] = [env.metrics(), metricOf(env.id, env.rewardName)];
  const value = metrics[name];
  const selectionValue = recipe.selectionValue?.(metrics, value, name, env) ?? value;
  return { value, selectionValue, cost: better === "lower" ? selectionValue : -selectionValue };
}
