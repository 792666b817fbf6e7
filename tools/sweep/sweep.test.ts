import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readCheckpoint } from "../../agents/networks/checkpoint.js";
import { evaluate } from "../../eval/evaluate.js";
import { registerQueues, temporaryFolder, withoutTimes } from "../../eval/queues.fixture.js";
import { InputError } from "../../runtime/errors.js";
import { ThreadWorker } from "../../training/rollouts/rollout-worker.js";
import { TOY_GRAPH_ENV, trainQuickly } from "../../training/toy-graph.fixture.js";
import { saveResults } from "../redraw/kinds.js";
import { readSweepFile } from "./file.js";
import { idOfJob, parseRemoteJob } from "./job.js";
import { planSweep, type SweepPlan } from "./plan.js";
import { addressOf } from "./redis.js";
import { openLocalRunner } from "./runner.js";
import { checkSweepFolder, runSweep } from "./sweep.js";

const env = registerQueues();
const SWEEP = `version: 1
env: ${env}
scenarios: [default, busy]
set: { steps: 8 }
grid:
  queues: [2, 4]
  traffic.mean: [1, 3]
agents: [lazy, random]
baseline: steady
seed: 3
episodes: 5
episodesPerJob: 2
`;

async function planOf(text: string, files: Record<string, string> = {}) {
  return planSweep(readSweepFile(join(temporaryFolder({ "sweep.yaml": text, ...files }), "sweep.yaml")));
}

/** Fails, as a kill would end it, once `jobLimit` jobs have run. */
function run(plan: SweepPlan, folder: string, jobLimit = Infinity) {
  return runSweep(plan, {
    folder,
    async openRunner(store) {
      const runner = await openLocalRunner(store, plan.env, 1);
      return {
        ...runner,
        run: (job) => (jobLimit-- > 0 ? runner.run(job) : Promise.reject(new Error("killed"))),
      };
    },
  });
}

describe("a sweep", () => {
  test("gives at each point what evaluate gives", async () => {
    const { result, jobs } = await run(await planOf(SWEEP), temporaryFolder());
    expect(
      result.points.map(({ scenario, settings }) => [scenario, ...Object.values(settings)].join()),
    ).toEqual(
      ["default", "busy"].flatMap((name) =>
        ["2,1", "2,3", "4,1", "4,3"].map((values) => `${name},${values}`),
      ),
    );
    for (const { scenario, settings, evaluation } of result.points) {
      const request = { agents: ["lazy", "random"], baseline: "steady", seed: 3, episodes: 5 };
      const direct = await evaluate({ env, scenario, set: { steps: 8, ...settings }, ...request });
      expect(withoutTimes(evaluation)).toEqual(withoutTimes({ ...direct, command: result.command }));
    }
    // The grid overrides all that tells the two presets apart, so their jobs are the same.
    expect(jobs).toEqual({ ran: 4 * 3 * 3, reused: 0 });
  });

  test("resumes without repeating finished jobs, but repeats a damaged one", async () => {
    const plan = await planOf(SWEEP);
    const folder = temporaryFolder();
    await expect(run(plan, folder, 10)).rejects.toThrow("killed");
    const resumed = await run(plan, folder);
    expect(resumed.jobs).toEqual({ ran: 26, reused: 10 });

    const jobs = join(folder, "store", "jobs");
    const [cut, edited] = readdirSync(jobs).map((name) => join(jobs, name));
    writeFileSync(cut, "{");
    writeFileSync(edited, readFileSync(edited, "utf8").replace('"steps":8', '"steps":9'));
    const mended = await run(plan, folder);
    expect(mended.jobs).toEqual({ ran: 2, reused: 34 });
    expect(withoutTimes(mended.result)).toEqual(withoutTimes(resumed.result));
  });

  test("may write its own results again, and no other sweep's", async () => {
    const small = `version: 1\nenv: ${env}\nagents: [lazy]\nepisodes: 5\n`;
    const [plan, longer] = [await planOf(small), await planOf(small.replace("5", "10"))];
    const out = temporaryFolder();
    saveResults((await run(plan, out)).result, { out });
    checkSweepFolder(plan, { out });
    expect(() => checkSweepFolder(longer, { out })).toThrow(/--overwrite/);
    expect((await run(longer, out)).jobs).toEqual({ ran: 1, reused: 1 });
  });

  test("names files by their content, wherever they lie", async () => {
    const text = "version: 1\nagents: [random]\nscenarios: [near.yaml]\ngrid: { users.file: [towns.csv] }";
    const planWith = (row: string) =>
      planOf(text, { "near.yaml": "steps: 4", "towns.csv": `lat,lon\n48,10\n${row}\n` });
    const [first, moved, edited] = [
      await planWith("48.1,10"),
      await planWith("48.1,10"),
      await planWith("48.2,10"),
    ];
    expect((first.points[0].base.scenario as any).users.file).toMatch(/^[0-9a-f]{64}\.csv$/);
    expect(moved.hash).toBe(first.hash);
    expect(edited.hash).not.toBe(first.hash);
  });

  test.each([
    ["", /is not a sweep/],
    ["agents: [lazy]", /has no version/],
    ["version: 2", /line 1: version is 2.*Upgrade/],
    ["version: 1\nagnets: []", /line 2: a sweep has no field "agnets". Did you mean "agents"/],
    ["version: 1\nepisodes: many", /line 2: episodes: must be a number/],
    ["version: 1\ngrid:\n  steps: 3", /line 3: grid.steps: must be a list/],
    ["version: 1\ngrid:\n  steps: [3, 3]", /line 3: grid.steps: has one value twice/],
    ["version: 1\nenv: Nope-v0", /line 2: Unknown environment/],
    ["version: 1\nseed: 4294967295", /line 2: Seeds from/],
    [`version: 1\nenv: ${env}\ngrid: { queus: [1] }`, /at default, queus=1: .*Did you mean "queues"/],
    [`version: 1\nenv: ${env}\nscenarios: [bussy]`, /Did you mean "busy"/],
    [`version: 1\nenv: ${env}\nagents: [lasy]`, /Did you mean "lazy"/],
    [`version: 1\nenv: ${env}\nagents: [runs/gone]`, /line 3: There is no checkpoint or module at/],
    [`version: 1\nenv: ${env}\nepisodes: 100000\nepisodesPerJob: 1`, /400000 jobs, over the limit/],
  ])("refuses %j before it runs anything", async (text, message) => {
    const error = await planOf(text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe("a sweep's training", () => {
  const head = `version: 1\nenv: ${TOY_GRAPH_ENV}\nagents: [longest]\nepisodes: 2\n`;

  test("gives the weights that train gives, wherever it runs, and runs once", async () => {
    const plan = await planOf(`${head}grid: { queues: [2, 3] }
train:
  - { name: own, iterations: 2 }
  - { name: wide, on: recipe, seeds: [1, 2], iterations: 2, messagePassing: false }
`);
    const folder = temporaryFolder();
    const { result, jobs } = await run(plan, folder);
    expect(jobs.ran).toBe(4 + 2 * 4);
    expect(result.trainings.map(({ checkpoint, points }) => [checkpoint, points])).toEqual([
      ["checkpoints/own.point0.json", [0]],
      ["checkpoints/wide-seed1.json", [0, 1]],
      ["checkpoints/wide-seed2.json", [0, 1]],
      ["checkpoints/own.point1.json", [1]],
    ]);
    for (const [index, request] of [
      [2, { seed: 2, messagePassing: false }],
      [3, { seed: 1, set: { queues: 3 } }],
    ] as const) {
      const { agent, checkpoint, curve } = result.trainings[index];
      const { out, validation } = await trainQuickly({ ...request, iterations: 2 });
      expect(readCheckpoint(join(folder, checkpoint))).toEqual({ ...readCheckpoint(out), state: null });
      expect(curve[0].validation).toBe(validation.initial);
      const direct = await evaluate({ env: TOY_GRAPH_ENV, set: { queues: 3 }, agents: [out], episodes: 2 });
      const swept = result.points[1].evaluation.results.find((each) => each.agent === agent);
      expect(swept?.episodes).toEqual(direct.results[0].episodes);
    }
    const { results, headlineMetric } = result.points[0].evaluation;
    const [one, two, pooled] = ["wide-seed1", "wide-seed2", "wide"].map(
      (name) => results.find(({ agent }) => agent === name)?.metrics[headlineMetric] as any,
    );
    expect(pooled.mean).toBeCloseTo((one.mean + two.mean) / 2, 9);
    expect(pooled.high).toBeGreaterThanOrEqual(Math.max(one.mean, two.mean));
    expect(results.at(-1)).toMatchObject({
      pooledFrom: ["wide-seed1", "wide-seed2"],
      versusBestHeuristic: { agent: "longest" },
    });
    expect((await run(plan, folder)).jobs.ran).toBe(0);
  });

  test("goes on from where a stopped sweep left it, unless that is damaged", async () => {
    const plan = await planOf(`${head}train: [{ name: mine, on: recipe, iterations: 3 }]`);
    const { training } = plan.points[0].agents[1].source as any;
    const lanes = vi.spyOn(ThreadWorker.prototype, "save");
    onTestFinished(() => lanes.mockRestore());
    const checkpoints = new Set<string>();
    for (const [isDamaged, iterationsLeft] of [
      [false, 1],
      [true, 3],
    ] as const) {
      const folder = temporaryFolder();
      const out = join(folder, "store", "trainings", idOfJob(training));
      await trainQuickly({ out, seed: 1, iterations: 2 });
      if (isDamaged) writeFileSync(join(out, "checkpoint.json"), "{");
      lanes.mockClear();
      await run(plan, folder);
      expect(lanes).toHaveBeenCalledTimes(2 * iterationsLeft);
      checkpoints.add(readFileSync(join(folder, "checkpoints", "mine.json"), "utf8"));
    }
    expect(checkpoints.size).toBe(1);
  });

  test.each([
    ["{ name: longest }", /another agent's name/],
    ["{ name: a, recipe: { lane: 1 } }", /Did you mean "lanes"/],
    ["{ name: a, recipe: { teacher: ./mine.js } }", /Unknown teacher/],
    ["{ name: a, policy: cnn }", /Unknown policy/],
  ])("%s is refused at its line", async (entry, message) => {
    const planning = planOf(`${head}train:\n  - ${entry}`);
    await expect(planning).rejects.toThrow(/line 6: /);
    await expect(planning).rejects.toThrow(message);
  });
});

describe("a worker", () => {
  const hash = "a".repeat(64);
  const job = {
    kind: "evaluate",
    build: "1",
    imports: [],
    env,
    reward: "sent",
    scenario: { users: { file: `${hash}.csv` } },
    agent: { name: "lazy" },
    seed: 0,
    episodes: 1,
  };

  test("takes a job that is data", () => {
    expect(parseRemoteJob(job)).toEqual(job);
  });

  test.each([
    { agent: { name: "./agent.js" } },
    { agent: { module: "./agent.js", hash } },
    { agent: { checkpoint: `${hash}.js` } },
    { imports: [`${hash}.js`] },
    { scenario: { users: { file: "towns.csv" } } },
    { scenario: { extends: "other.yaml" } },
    { kind: "other" },
  ])("refuses one with %j", (change) => {
    expect(() => parseRemoteJob({ ...job, ...change })).toThrow(/refused/);
  });

  test("takes a training only if its teacher is built in", () => {
    const { agent: _, episodes: __, ...common } = job;
    const taughtBy = (teacher: string) => ({ ...common, kind: "train", recipe: { teacher } });
    expect(parseRemoteJob(taughtBy("lazy"))).toEqual(taughtBy("lazy"));
    expect(() => parseRemoteJob(taughtBy("./agent.js"))).toThrow(/refused/);
  });
});

test("a Redis address needs a host, and is shown without its password", () => {
  expect(addressOf("rediss://me:secret@queue.example:6380/2")).toBe("rediss://queue.example:6380/2");
  for (const url of [
    "",
    "redis://",
    "queue.example:6379",
    "http://queue.example",
    "redis://queue.example/x",
  ]) {
    expect(() => addressOf(url), url).toThrow(/must be redis:/);
  }
});

test.each(["50%off", "%ff", "a/b", "12#b", "12?b"])(
  "the Redis password %s is refused, and not shown",
  (password) => {
    expect(() => addressOf(`redis://me:${password}@queue.example`)).toThrow(
      /^--redis: .*percent-encoded[^@]*$/,
    );
    expect(addressOf(`redis://me:${encodeURIComponent(password)}@queue.example`)).toBe(
      "redis://queue.example",
    );
  },
);
