import { jsonText } from "../../runtime/results-folder.js";
import { toCsv } from "../csv.js";
import type { Benchmark, TaskAgentResult, TaskResult } from "./types.js";

/** Whether 99% of an agent's decisions took no longer than a step, on the machine that ran it. */
export function fitsStep(
  { stepMs }: Pick<TaskResult, "stepMs">,
  { decisionMs }: TaskAgentResult,
): boolean | undefined {
  return stepMs === undefined ? undefined : decisionMs.p99 <= stepMs;
}

/** The files of a run, by name. */
export function benchmarkFiles(record: Benchmark): Record<string, string> {
  const results = record.tasks.flatMap((task) => task.results.map((result) => ({ task, result })));
  return {
    "results.json": jsonText(record),
    "results.csv": toCsv(
      results.map(({ task: { task, env, scenario, reward, metric, reference, bound, stepMs }, result }) => ({
        ...{ task, agent: result.agent },
        ...{ score: result.score.mean, scoreLow: result.score.low, scoreHigh: result.score.high },
        ...{ metric, mean: result.mean, bound },
        latencyP99Ms: result.metrics.latencyP99Ms?.mean,
        servedShare: result.metrics.servedShare?.mean,
        violations: result.violations,
        decisionMedianMs: result.decisionMs.median,
        decisionP99Ms: result.decisionMs.p99,
        ...{ episodes: result.episodes.length, env, scenario, reward, reference },
        ...{ stepMs, fitsStep: fitsStep({ stepMs }, result) },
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
