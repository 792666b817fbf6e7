import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import type { BenchmarkTask } from "../task.js";

const common = { env: "BeamFrequency-v0", reference: "local-search" };
const latency = {
  ...common,
  reward: "latency",
  cost: ({ latencyMs }) => latencyMs,
} satisfies Partial<BenchmarkTask>;
/** A light seed may drop nothing. */
const DROP_RATE_OFFSET = 0.01;

export const frequencyTasks: BenchmarkTask[] = [
  { name: "loaded", scenario: "loaded", ...latency },
  { name: "bursty", scenario: "bursty", ...latency },
  { name: "crowded", scenario: "crowded", ...latency },
  {
    name: "backlog",
    scenario: "loaded",
    ...common,
    reward: "backlog",
    cost: ({ backlogMbit }) => backlogMbit,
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
  },
];
