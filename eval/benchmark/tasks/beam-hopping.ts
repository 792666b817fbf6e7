import type { BeamHoppingEnv } from "../../../env/beam-hopping/env.js";
import { backlogBound } from "../bounds/beam-hopping.js";
import type { BenchmarkTask } from "../task.js";

export const backlogTask = {
  env: "BeamHopping-v0",
  reward: "backlog",
  reference: "pair-search",
  // A seed's score varies by about 15%, and an episode is quick.
  episodes: 40,
  cost: ({ backlogMbit }) => backlogMbit,
  stepMs: (env) => (env as BeamHoppingEnv).facts.epochMs,
  bound: (env, seed) => backlogBound(env as BeamHoppingEnv, seed),
} satisfies Partial<BenchmarkTask>;

export const hoppingTasks: BenchmarkTask[] = [
  { name: "handover", scenario: "long", ...backlogTask },
  { name: "wide-beams", scenario: "wide-beams", ...backlogTask },
];
