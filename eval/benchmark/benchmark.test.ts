import { join } from "node:path";
import { expect, test } from "vitest";
import { agentsOf } from "../../agents/registry.js";
import { Random } from "../../env/core/random.js";
import { definitionOf } from "../../env/make.js";
import { InputError } from "../../runtime/errors.js";
import { kindOfAgent } from "../catalogue.js";
import { evaluate } from "../evaluate.js";
import { registerQueues, temporaryFolder, withoutTimes } from "../queues.fixture.js";
import { benchmark, benchmarkOn } from "./benchmark.js";
import { ALL_TASKS } from "./builtin.js";
import { benchmarkFiles } from "./files.js";
import { geometricInterval } from "./score.js";
import type { BenchmarkTask } from "./task.js";

const env = registerQueues();
const [reward] = Object.keys(definitionOf(env).rewards);
const common = { env, reward, reference: "steady", cost: ({ sent }: any) => 1 / (sent + 1) };
const tasks: BenchmarkTask[] = [
  { name: "calm", scenario: Object.keys(definitionOf(env).presets)[0], ...common, episodes: 4 },
  { name: "busy", scenario: "busy", ...common, bound: (_, seed) => 100 + seed },
];
const geometricMean = (values: number[]) => values.reduce((a, b) => a * b) ** (1 / values.length);

test("every built-in task names a preset, a reward and a reference without a network", () => {
  expect(new Set(ALL_TASKS.map(({ name }) => name)).size).toBe(ALL_TASKS.length);
  for (const task of ALL_TASKS) {
    expect(definitionOf(task.env).presets).toHaveProperty([task.scenario]);
    expect(definitionOf(task.env).rewards).toHaveProperty([task.reward]);
    expect(agentsOf(task.env)).toHaveProperty([task.reference]);
    expect(kindOfAgent(task.env, task.reference)).toBe("heuristic");
  }
});

test("scores and bounds follow from the episodes that eval plays", async () => {
  const record = await benchmarkOn(tasks, { agents: ["lazy"], seed: 3 });
  const expected = [];
  for (const [at, { scenario, episodes }] of tasks.entries()) {
    const { results } = await evaluate({ env, scenario, episodes, seed: 3, agents: ["steady", "lazy"] });
    const [steady, lazy] = results.map((result) => result.episodes.map(({ metrics }) => metrics.sent + 1));
    expected.push(geometricMean(lazy.map((sent, seed) => sent / steady[seed])));
    const [reference, scored] = record.tasks[at].results;
    expect(reference.score).toEqual({ mean: 1, low: 1, high: 1 });
    expect(scored.score.mean).toBeCloseTo(expected[at], 12);
    expect(scored.mean).toBe(results[1].metrics.sent.mean);
    if (at === 1)
      expect(record.tasks[1].boundScore).toBeCloseTo(
        geometricMean(steady.map((sent, i) => (104 + i) / sent)),
      );
  }
  expect(record.tasks.map(({ bound }) => bound)).toEqual([null, 107.5]);
  expect(record.scores).toMatchObject([
    { agent: "lazy", tasks: 2, score: { mean: expect.closeTo(geometricMean(expected), 12) } },
  ]);
  expect(record.scores[0].score.mean).toBeLessThan(1);
});

test("the overall interval holds the true score about 95 times in 100, when tasks share their episodes", () => {
  const random = new Random(1, "test");
  const held = Array.from({ length: 100 }, () => {
    const scores = Array.from({ length: 8 }, () => 1.1 * Math.exp(0.3 * random.normal()));
    const { low, high } = geometricInterval([scores, scores]);
    return low <= 1.1 && 1.1 <= high;
  });
  expect(held.filter(Boolean).length).toBeGreaterThanOrEqual(89);
});

test("an agent is left out of the tasks that it cannot play, and all stands for the built-in ones", async () => {
  const busy = JSON.stringify((await evaluate({ env, scenario: "busy", agents: ["lazy"] })).scenario);
  const picky = {
    create: ({ scenario }: any) => ({
      act: () => ({ queue: [JSON.stringify(scenario) === busy ? 0 : 99], effort: [1, 0] }),
    }),
  };
  const { tasks: played, scores } = await benchmarkOn(tasks, { agents: { picky, all: "all" } });
  expect(played[0].leftOut).toEqual([{ agent: "picky", reason: expect.stringMatching(/queue\[0\] is 99/) }]);
  expect(Object.fromEntries(scores.map((score) => [score.agent, score.tasks]))).toEqual({
    ...{ lazy: 2, steady: 2, "gnn-like": 2, random: 2 },
    picky: 1,
  });
});

test("a stopped run resumes to the same results, and plays no task twice", async () => {
  const stages: any[] = [];
  const whole = await benchmarkOn(tasks, { agents: ["lazy"], onTask: (soFar) => stages.push(soFar) });
  expect(stages.map(({ pending }) => pending)).toEqual([["busy"], []]);
  let progress: number[] = [];
  const onProgress = (...counts: number[]) => (progress = counts);
  const resumed = await benchmarkOn(tasks, { agents: ["lazy"], resume: stages[0], onProgress });
  expect(withoutTimes(resumed)).toEqual(withoutTimes(whole));
  expect(progress).toEqual([30, 30]);
  await expect(benchmarkOn(tasks, { agents: ["idle"], resume: stages[0] })).rejects.toThrow(/same agents/);
});

test.each([
  [{ agents: ["stedy"] }, /Did you mean "steady"/],
  [{ agents: ["lookahead"] }, /none of these tasks.\n {2}calm: It is not an agent of Queues-v0/],
  [{ agents: { steady: "lazy" } }, /is the reference of calm/],
  [{ agents: ["lazy"], tasks: ["bsy"] }, /Did you mean "busy"/],
  [{ agents: ["lazy"], episodes: 0 }, /episodes is 0/],
])("refuses %j", async (request, message) => {
  const error = await benchmarkOn(tasks, request).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a damaged checkpoint is refused, and not passed over", async () => {
  const path = join(temporaryFolder({ "bad.json": "{" }), "bad.json");
  await expect(benchmarkOn(tasks, { agents: ["lazy", path] })).rejects.toThrow(/none of these tasks/);
});

test("a suite limits the tasks, and the files mark the agents whose decisions fit the step", async () => {
  await expect(benchmark({ suite: "ideal", tasks: ["noisy"] })).rejects.toThrow(/Unknown task "noisy"/);
  await expect(benchmark({ suite: "realistic", tasks: ["loaded"] })).rejects.toThrow(/Unknown task "loaded"/);
  await expect(benchmark({ suite: "real" })).rejects.toThrow(/realistic/);
  const timed = [1e6, 1e-9].map((stepMs, at) => ({ ...tasks[at], stepMs: () => stepMs }));
  const record = await benchmarkOn(timed, { agents: ["steady"], episodes: 1, workers: 1, bounds: false });
  expect(
    benchmarkFiles(record)
      ["results.csv"].trim()
      .split(/\r?\n/)
      .map((row) => row.split(",").at(-1)),
  ).toEqual(["fitsStep", "true", "false"]);
});
