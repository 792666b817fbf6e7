// How much priorities matter: on each benchmark task, the cost of random ones over that of zero and of good ones.
import { GraphObservation, PriorityAction } from "../agents/learner/wrappers.js";
import { Random } from "../env/core/random.js";
import { make } from "../env/make.js";
import { BENCHMARK_TASKS } from "../eval/benchmark/builtin.js";
import { geometricInterval } from "../eval/benchmark/score.js";
import type { BenchmarkTask } from "../eval/benchmark/task.js";
import { runEpisode } from "../eval/episode.js";
import type { Interval } from "../eval/statistics.js";
import { atLeast, type Measurement } from "./measure.js";

/** Weights of named node features, chosen on validation seeds. Elsewhere the good priorities are zero. */
const GOOD_WEIGHTS: Record<string, Record<string, number>> = {
  "BeamFrequency-v0": { loneValue: 0.3, rivalsAhead: -0.3 },
};
const EPISODES = 5;

/** Any violation throws. */
export function gainsOverRandom(
  task: BenchmarkTask,
  episodes: number,
  set: Record<string, unknown> = {},
): { good: Interval; zero: Interval } {
  const { scenario, reward } = task;
  const env = new GraphObservation(
    new PriorityAction(make(task.env, { scenario, reward, set, strict: true })),
  );
  const names = env.featureNames.nodes;
  const costsOf = (priorityOf: (features: Float32Array) => number): number[] =>
    Array.from({ length: episodes }, (_, seed) => {
      const act = ({ nodes, action_mask }: { nodes: Float32Array; action_mask: Uint8Array }): Float32Array =>
        Float32Array.from(action_mask, (_, node) => priorityOf(nodes.subarray(node * names.length)));
      return task.cost(runEpisode(env, { act }, seed, { backlogPoints: 0 }).metrics, env);
    });
  const random = new Random(0, "priorities");
  const randomCosts = costsOf(() => random.uniform(-1, 1));
  const gainOf = (weights: Record<string, number>): Interval => {
    const terms = Object.entries(weights).map(([name, weight]) => [names.indexOf(name), weight]);
    const costs = costsOf((row) => terms.reduce((sum, [column, weight]) => sum + weight * row[column], 0));
    return geometricInterval([costs.map((cost, seed) => randomCosts[seed] / cost)]);
  };
  const zero = gainOf({});
  return { zero, good: task.env in GOOD_WEIGHTS ? gainOf(GOOD_WEIGHTS[task.env]) : zero };
}

export async function benchPriorities(): Promise<Measurement[]> {
  return BENCHMARK_TASKS.flatMap((task) => {
    const { zero, good } = gainsOverRandom(task, EPISODES);
    return [
      { what: `${task.name}: zero priorities over random ones`, measured: zero.mean, unit: "×" },
      { what: "Good ones over random ones", measured: good.mean, unit: "×" },
      atLeast("The low end of that one's 95% interval", good.low, "×", 1.02),
    ];
  });
}
