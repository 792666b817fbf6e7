import { jsonText } from "../../runtime/results-folder.js";
import { toCsv } from "../csv.js";
import type { Benchmark } from "./types.js";

/** The files of a run, by name. */
export function benchmarkFiles(record: Benchmark): Record<string, string> {
  const results = record.tasks.flatMap((task) => task.results.map((result) => ({ task, result })));
  return {
    "results.json": jsonText(record),
    "results.csv": toCsv(
      results.map(({ task: { task, env, scenario, reward, metric, reference, bound }, result }) => ({
        ...{ task, agent: result.agent },
        ...{ score: result.score.mean, scoreLow: result.score.low, scoreHigh: result.score.high },
        ...{ metric, mean: result.mean, bound },
        latencyP99Ms: result.metrics.latencyP99Ms?.mean,
        servedShare: result.metrics.servedShare?.mean,
        violations: result.violations,
        decisionMedianMs: result.decisionMs.median,
        decisionP99Ms: result.decisionMs.p99,
        ...{ episodes: result.episodes.length, env, scenario, reward, reference },
      })),
    ),
    "scores.csv": toCsv(
      record.scores.map(({ agent, tasks, score: { mean, low, high } }) => ({
        agent,
        tasks,
        score: mean,
        low,
        high,
      })),
    ),
    "episodes.csv": toCsv(
      results.flatMap(({ task: { task, metric }, result: { agent, episodes } }) =>
        episodes.map(({ seed, value, score }) => ({ task, agent, seed, metric, value, score })),
      ),
    ),
  };
}
