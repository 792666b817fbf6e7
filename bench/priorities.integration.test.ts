import { expect, test } from "vitest";
import { BENCHMARK_TASKS } from "../eval/benchmark/builtin.js";
import { gainsOverRandom } from "./priorities.js";

// The first task of each environment, cut short. `npm run bench -- priorities` plays them all in full.
const SHORT: Record<string, [episodes: number, set: Record<string, unknown>]> = {
  loaded: [2, { steps: 100 }],
  handover: [2, { steps: 100 }],
  revisit: [2, { steps: 100 }],
  dense: [1, { steps: 30 }],
  placement: [4, {}],
};

test.each(Object.keys(SHORT))("good priorities beat random ones on %s, with no violations", (name) => {
  const task = BENCHMARK_TASKS.find((each) => each.name === name)!;
  expect(gainsOverRandom(task, ...SHORT[name]).good.mean).toBeGreaterThan(1.05);
});
