// What an environment contributes to the benchmark.
import type { Env, EnvView, Metrics } from "../../env/core/types.js";

export interface BenchmarkTask {
  name: string;
  env: string;
  /** A preset's name. */
  scenario: string;
  /** Its metric is the task's. */
  reward: string;
  /** The best built-in agent without a network, chosen and tuned on validation seeds. It scores 1. */
  reference: string;
  /** Played unless the caller says otherwise; 10 if absent. Fewer than 4 give no 95% interval. */
  episodes?: number;
  /** Above 0, and lower is better. An agent's score on a seed is the reference's cost over its own. */
  cost(metrics: Metrics, env: EnvView): number;
  /** The time that a step stands for, which a decision should fit. Absent where a step is no span of time. */
  stepMs?(env: EnvView): number;
  /**
   * A value of the task's metric that provably no agent betters on this seed. `env` is the task's, to be reset
   * and stepped at will, so a bound may know the episode's future. Absent where none is proven.
   */
  bound?(env: Env, seed: number): number | Promise<number>;
}
