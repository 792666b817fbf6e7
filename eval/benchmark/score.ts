// Geometric means, with intervals over seeds. A plain mean would follow the one overloaded seed.
import { type Interval, mean, signedInterval, sumInterval } from "../statistics.js";
import type { OverallScore, TaskResult } from "./types.js";

/**
 * `scores` is [tasks][seeds], and each task has an equal weight. Tasks with as many seeds are averaged seed by
 * seed, as they may share episodes.
 */
export function geometricInterval(scores: readonly (readonly number[])[]): Interval {
  const groups = [...new Set(scores.map(({ length }) => length))].map((seeds) => {
    const tasks = scores.filter(({ length }) => length === seeds);
    const weight = tasks.length / scores.length;
    return signedInterval(tasks[0].map((_, at) => weight * mean(tasks.map((task) => Math.log(task[at])))));
  });
  const ofLogs = sumInterval(groups);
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
