// What a run of the benchmark gives. Everything here is plain JSON.
import type { MetricSpec } from "../../env/core/types.js";
import type { Interval } from "../statistics.js";
import type { AgentResult, Evaluation } from "../types.js";

export interface TaskAgentResult
  extends Pick<AgentResult, "agent" | "metrics" | "violations" | "decisionMs" | "queuesGrowing"> {
  /** The plain mean of the task's metric. */
  mean: number;
  /** The geometric mean over seeds of the reference's cost over this agent's. */
  score: Interval;
  /** `value` is the task's metric. */
  episodes: { seed: number; value: number; score: number }[];
}

export interface TaskResult {
  task: string;
  env: string;
  scenario: string;
  reward: string;
  metric: string;
  reference: string;
  /** The mean over seeds of a value of the metric that no agent can better; null where none is proven. */
  bound: number | null;
  /** The score of an agent that met the bound on every seed. */
  boundScore: number | null;
  /** The time that a step stands for; absent where it stands for none. */
  stepMs?: number;
  seeds: Evaluation["seeds"];
  metricSpecs: MetricSpec[];
  /** The reference's first. */
  results: TaskAgentResult[];
  leftOut: { agent: string; reason: string }[];
}

export interface OverallScore {
  agent: string;
  /** How many it played. */
  tasks: number;
  /** The geometric mean of its scores in those. */
  score: Interval;
}

export interface Benchmark {
  format: "leo-beam-gym/benchmark";
  /** Of the tasks and references, which never change within one. */
  version: 1;
  packageVersion: string;
  command: string;
  /** For each checkpoint or module, the SHA-256 of its files by path. Earlier releases kept none. */
  agentFiles?: Record<string, Record<string, string>>;
  tasks: TaskResult[];
  /** Tasks that were asked for and have not been played yet. */
  pending: string[];
  /** Of the agents that were asked for. */
  scores: OverallScore[];
}
