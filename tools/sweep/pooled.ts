// One row for a training that was run with several seeds. Its intervals allow for the training's luck and the episodes'.
import type { EpisodeResult } from "../../eval/episode.js";
import {
  type Interval,
  LEAST_FOR_INTERVAL,
  mean,
  signedInterval,
  sumInterval,
} from "../../eval/statistics.js";
import { Tally, withComparisons } from "../../eval/tally.js";
import type { AgentResult, Comparison, EpisodeScore, Evaluation } from "../../eval/types.js";

/** Student's t at 97.5%, by the number of values. With so few, `signedInterval` would give only their range. */
const STUDENT_QUANTILES: Record<number, number> = { 2: 12.706, 3: 4.303 };

export interface PooledResult extends AgentResult {
  /** The agents that it stands for, one for each training seed. */
  pooledFrom: string[];
}

export function isPooled(result: AgentResult): result is PooledResult {
  return "pooledFrom" in result;
}

/**
 * Widens an interval over episodes by that of `runs`, each training seed's mean. All runs play the same episodes, so
 * the two errors are independent and add in squares. What is peculiar to one run on one episode counts in both.
 */
export function overRunsToo(overEpisodes: Interval, runs: readonly number[]): Interval {
  const offsets = runs.map((value) => value - mean(runs));
  const error = Math.hypot(...offsets) / Math.sqrt(runs.length * (runs.length - 1));
  const margin = STUDENT_QUANTILES[runs.length] * error;
  const overRuns =
    runs.length < LEAST_FOR_INTERVAL ? { mean: 0, low: -margin, high: margin } : signedInterval(offsets, 0);
  return sumInterval([overEpisodes, overRuns]);
}

/** The mean over the runs, on each episode's seed. */
function meanEpisodes(runs: readonly AgentResult[], { metricSpecs }: Evaluation): EpisodeScore[] {
  return runs[0].episodes.map(({ seed }, at) => {
    const each = runs.map(({ episodes }) => episodes[at]);
    const metrics = metricSpecs.map(({ name, noValue }) => {
      const values = each.map(({ metrics }) => metrics[name]).filter((value) => value !== noValue);
      return [name, values.length > 0 ? mean(values) : noValue];
    });
    const meanOf = (field: "steps" | "return" | "violations"): number => mean(each.map((one) => one[field]));
    return {
      seed,
      steps: meanOf("steps"),
      metrics: Object.fromEntries(metrics),
      return: meanOf("return"),
      violations: meanOf("violations"),
    };
  });
}

/** Adds the row `name` for the agents `labels`. `played` holds all their episodes. */
export function withPooled(
  evaluation: Evaluation,
  name: string,
  labels: string[],
  played: readonly EpisodeResult[],
): Evaluation {
  const { metricSpecs, results } = evaluation;
  const runs = results.filter(({ agent }) => labels.includes(agent));
  const episodes = meanEpisodes(runs, evaluation);
  const [all, averaged] = [new Tally(name, "learned"), new Tally(name, "learned")];
  for (const episode of played) all.add(episode);
  for (const [at, episode] of episodes.entries()) averaged.add({ ...played[at], ...episode });
  const { metrics, return: returns } = averaged.result(metricSpecs);
  const row = { ...all.result(metricSpecs), metrics, return: returns, episodes };
  const compared = withComparisons({ ...evaluation, results: [...results, row] }).results[results.length];

  const meansOf = (metric: string): number[] => runs.map((run) => run.metrics[metric].mean);
  const widened = (metric: string): Interval => {
    const interval = overRunsToo(metrics[metric], meansOf(metric));
    const isAmount = metrics[metric].low >= 0 && played.every((episode) => episode.metrics[metric] >= 0);
    return isAmount ? { ...interval, low: Math.max(0, interval.low) } : interval;
  };
  const versus = (field: "versusBestHeuristic" | "versusBaseline"): Comparison | undefined => {
    const comparison = compared[field];
    const reference = results.find(({ agent }) => agent === comparison?.agent);
    if (!comparison || !reference) return undefined;
    const differences = Object.entries(comparison.metrics).map(([metric, { absolute, relative }]) => {
      const shares = meansOf(metric).map((value) => value / Math.abs(reference.metrics[metric].mean));
      return [
        metric,
        {
          absolute: overRunsToo(absolute, meansOf(metric)),
          relative: relative && overRunsToo(relative, shares),
        },
      ];
    });
    return { agent: comparison.agent, metrics: Object.fromEntries(differences) };
  };
  const pooled: PooledResult = {
    ...row,
    metrics: Object.fromEntries(metricSpecs.map(({ name }) => [name, widened(name)])),
    return: overRunsToo(
      returns,
      runs.map((run) => run.return.mean),
    ),
    versusBestHeuristic: versus("versusBestHeuristic"),
    versusBaseline: versus("versusBaseline"),
    pooledFrom: labels,
  };
  return { ...evaluation, results: [...results, pooled] };
}

/** For a caption; nothing if no row is pooled. */
export function pooledNotes(results: readonly AgentResult[]): string[] {
  const notes = results
    .filter(isPooled)
    .map(
      ({ agent, pooledFrom }) =>
        `${agent} is the mean of ${pooledFrom.length} training seeds, and its intervals include the variation between those seeds and between episodes.`,
    );
  return [...new Set(notes)];
}
