import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import type { EnvView } from "../../../env/core/types.js";
import { backlogBoundMbit, latencyBoundMs, utilityBound } from "../bounds/beam-frequency.js";
import type { BenchmarkTask } from "../task.js";

const common = {
  env: "BeamFrequency-v0",
  reference: "tuned-search",
  stepMs: (env: EnvView): number => (env as BeamFrequencyView).facts.slotMs,
};
export const latencyTask = {
  ...common,
  reward: "latency",
  cost: ({ latencyMs }) => latencyMs,
  bound: (env, seed) => latencyBoundMs(env as BeamFrequencyView, seed),
} satisfies Partial<BenchmarkTask>;
/** A light seed may drop nothing. */
const DROP_RATE_OFFSET = 0.01;

export const frequencyTasks: BenchmarkTask[] = [
  { name: "loaded", scenario: "loaded", ...latencyTask },
  { name: "bursty", scenario: "bursty", ...latencyTask },
  { name: "crowded", scenario: "crowded", ...latencyTask },
  {
    name: "backlog",
    scenario: "loaded",
    ...common,
    reward: "backlog",
    cost: ({ backlogMbit }) => backlogMbit,
    bound: (env, seed) => backlogBoundMbit(env as BeamFrequencyView, seed),
  },
  {
    name: "deadline",
    scenario: "deadline",
    ...common,
    reward: "deadline",
    cost: ({ dropRate }) => dropRate + DROP_RATE_OFFSET,
  },
  {
    name: "fair",
    scenario: "overload",
    ...common,
    reward: "alpha-utility",
    // With α = 1, the equal rate of the same utility is e^(utility / users).
    cost: ({ alphaUtility }, env) => Math.exp(-alphaUtility / (env as BeamFrequencyView).facts.users),
    bound: (env, seed) => utilityBound(env as BeamFrequencyView, seed),
  },
];
