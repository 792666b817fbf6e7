// Geometric means, with bootstrap intervals over seeds. A plain mean would follow the one overloaded seed.
import { type Interval, mean, percentileInterval, resampledMeans } from "../statistics.js";
import type { OverallScore, TaskResult } from "./types.js";

/**
 * `scores` is [tasks][seeds], and each task has an equal weight. Tasks are fixed and their seeds are resampled:
 * at the same places where their number is equal, as tasks may share episodes.
 */
export function geometricInterval(scores: readonly (readonly number[])[]): Interval {
  const logs = scores.map((task) => task.map(Math.log));
  const resamples = logs.map(resampledMeans);
  const resampled = resamples[0].map((_, at) => mean(resamples.map((task) => task[at])));
  const leastSeeds = Math.min(...logs.map(({ length }) => length));
  const ofLogs = percentileInterval(mean(logs.map(mean)), resampled, leastSeeds);
  return { mean: Math.exp(ofLogs.mean), low: Math.exp(ofLogs.low), high: Math.exp(ofLogs.high) };
}

/** Those who played the most tasks come first, and the best among them. */
export function overallScores(tasks: readonly TaskResult[], agents: Iterable<string>): OverallScore[] {
  return [...new Set(agents)]
    .flatMap((agent) => {
      const played = tasks.flatMap(({ results }) => results.filter((result) => result.agent === agent));
      const scores = played.map(({ episodes }) => episodes.map(({ score }) => score));
      return played.length === 0 ? [] : { agent, tasks: played.length, score: geometricInterval(scores) };
    })
    .sort((first, second) => second.tasks - first.tasks || second.score.mean - first.score.mean);
}
