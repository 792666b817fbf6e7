import fs, { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { hostname } from "node:os";
import { join } from "node:path";
import * as tf from "@tensorflow/tfjs-core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BaseEnv } from "../env/core/base-env.js";
import { evaluate } from "../eval/evaluate.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { TEST_SEED_LIMIT, TRAINING_SEED_START, VALIDATION_SEED_START } from "../eval/seeds.js";
import { InputError } from "../runtime/errors.js";
import { LOCK_FILE } from "../runtime/folder-lock.js";
import { TOY_GRAPH_ENV as env, savedRun, trainQuickly } from "./toy-graph.fixture.js";

async function expectRefusal(run: Promise<unknown>, message: RegExp) {
  await expect(run).rejects.toThrow(message);
  await expect(run).rejects.toBeInstanceOf(InputError);
}

test.each([
  ["the reward alone", { imitationIterations: 0, branchesPerLane: 4, horizonSteps: 1, samplesPerBranch: 6 }],
  ["imitation alone", { imitationIterations: 20, horizonSteps: 10 }],
])("a short run learns from %s, as unseen seeds and more queues show", async (_, recipe) => {
  const tensors = new Set<number>();
  const onProgress = () => tensors.add(tf.memory().numTensors);
  const { out } = await trainQuickly({ recipe: { ...recipe, iterations: 20 }, onProgress });
  const agents = [out, "gnn-untrained", "longest"];
  const { results } = await evaluate({ env, agents, set: { queues: 6, steps: 20, "traffic.mean": 0.3 } });
  const [trained, untrained, teacher] = results.map(({ metrics }) => metrics.sent.mean);
  expect(trained).toBeGreaterThan(1.5 * untrained);
  expect(trained).toBeGreaterThan(0.95 * teacher);
  expect(tensors.size).toBe(1);
});

test("a run that is stopped in each phase and resumed equals an unbroken one", async () => {
  const unbroken = await trainQuickly({ seed: 3 });
  const { out } = await trainQuickly({ seed: 3, iterations: 1 });
  for (const iterations of [3, 4, 7]) await trainQuickly({ out, resume: true, iterations });
  expect(savedRun(out).state.weights).not.toBe(savedRun(unbroken.out).state.weights);

  const stop = new AbortController();
  const onProgress = () => stop.abort();
  const stopped = await trainQuickly({ out, resume: true, iterations: 12, signal: stop.signal, onProgress });
  expect(stopped).toMatchObject({ interrupted: true, iterations: 8 });
  const resumed = await trainQuickly({ out, resume: true });
  expect(savedRun(out)).toEqual(savedRun(unbroken.out));
  expect(resumed).toEqual({ ...unbroken, out, seconds: resumed.seconds });

  const onNotice = vi.fn();
  await trainQuickly({ out, resume: true, onNotice });
  expect(onNotice).toHaveBeenCalledWith(expect.stringMatching(/complete at iteration 12.*--iterations/));
  expect(savedRun(out)).toEqual(savedRun(unbroken.out));
});

test("the folder is at most ten seconds behind, and resumes from any moment", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const [out, copy] = [temporaryFolder(), temporaryFolder()];
  const saved: number[] = [];
  await trainQuickly({
    out,
    onProgress({ iteration }) {
      saved.push(savedRun(out).state.iteration);
      if (iteration === 8)
        cpSync(out, copy, { recursive: true, filter: (path) => !path.endsWith(LOCK_FILE) });
      vi.advanceTimersByTime(4000);
    },
  });
  expect(saved).toEqual([0, 0, 0, 3, 3, 3, 6, 6, 6, 9, 9, 9]);
  await trainQuickly({ out: copy, resume: true });
  expect(savedRun(copy)).toEqual(savedRun(out));
});

test("training, validation and evaluation never share a seed", async () => {
  const reset = vi.spyOn(BaseEnv.prototype, "reset");
  onTestFinished(() => reset.mockRestore());
  await trainQuickly({ set: { steps: 3 }, iterations: 6 });
  const seeds = new Set(reset.mock.calls.map(([options]) => options?.seed as number));
  const validation = [VALIDATION_SEED_START, VALIDATION_SEED_START + 1];
  expect(validation.map((seed) => seeds.delete(seed))).toEqual([true, true]);
  expect(seeds.size).toBe(12);
  expect(Math.min(...seeds)).toBeGreaterThanOrEqual(TRAINING_SEED_START);
  expect(TRAINING_SEED_START).toBeGreaterThan(VALIDATION_SEED_START + 1000);
  expect(VALIDATION_SEED_START).toBeGreaterThanOrEqual(TEST_SEED_LIMIT);
  await expectRefusal(evaluate({ env, seed: TEST_SEED_LIMIT - 1, episodes: 2 }), /kept for validation/);
});

test("an existing run is neither overwritten nor resumed with other settings", async () => {
  const { out } = await trainQuickly({ iterations: 1 });
  const before = readFileSync(join(out, "checkpoint.json"), "utf8");
  await expectRefusal(trainQuickly({ out }), /already has a checkpoint.json.*--resume/);
  for (const [change, message] of [
    [{ seed: 1 }, /has seed 0, not 1/],
    [{ reward: "any" }, /has reward sent, not any/],
    [{ set: { queues: 2 } }, /has another scenario/],
    [{ recipe: { lanes: 3 } }, /has lanes 2, not 3/],
    [{ env: "BeamHopping-v0" }, /trained for ToyGraph-v0, not BeamHopping-v0/],
  ] as const) {
    await expectRefusal(trainQuickly({ out, resume: true, ...change }), message);
  }
  expect(readFileSync(join(out, "checkpoint.json"), "utf8")).toBe(before);
  expect(readdirSync(out).sort()).toEqual(["checkpoint.json", "log.csv"]);
});

test.each([
  [{ resume: true }, /checkpoint.json does not exist/],
  [{ recipe: { lane: 2 } }, /Did you mean "lanes"/],
  [{ recipe: { discount: 1 } }, /discount is 1/],
  [{ recipe: { teacher: "longst" } }, /Did you mean "longest"/],
  [{ policy: "cnn" }, /Unknown policy/],
])("%j is refused and leaves no folder", async (request, message) => {
  const parent = temporaryFolder();
  await expectRefusal(trainQuickly({ ...request, out: join(parent, "runs", "new") }), message);
  expect(readdirSync(parent)).toEqual([]);
});

describe("a folder takes one training at a time", () => {
  test("a second is refused, and the first is unharmed", async () => {
    const out = temporaryFolder();
    const first = trainQuickly({ out, iterations: 2 });
    await expectRefusal(trainQuickly({ out, seed: 1 }), /is being trained by process \d+/);
    await expectRefusal(trainQuickly({ out, resume: true }), /is being trained/);
    await first;
    expect(savedRun(out)).toEqual(savedRun((await trainQuickly({ iterations: 2 })).out));
  });

  test("another machine's lock holds until it has been silent for long", async () => {
    const out = temporaryFolder({ [LOCK_FILE]: `7 not-${hostname()} token` });
    await expectRefusal(trainQuickly({ out }), /process 7 on not-.*delete .*train.lock/);
    utimesSync(join(out, LOCK_FILE), 0, new Date(Date.now() - 121_000));
    await trainQuickly({ out, iterations: 1 });
    expect(existsSync(join(out, LOCK_FILE))).toBe(false);
  });

  test("a run that was taken for dead writes no more", async () => {
    const out = temporaryFolder();
    const onProgress = () => writeFileSync(join(out, LOCK_FILE), "7 elsewhere token");
    await expectRefusal(trainQuickly({ out, iterations: 1, onProgress }), /Another run has taken/);
    expect(savedRun(out).state.iteration).toBe(0);
    expect(existsSync(join(out, LOCK_FILE))).toBe(true);
  });
});

test("a log that another program holds, as on Windows, gives a warning and the run goes on", async () => {
  const rename = fs.renameSync;
  const spies = [
    vi.spyOn(Atomics, "wait").mockReturnValue("timed-out"),
    vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
      if (`${to}`.endsWith("log.csv")) throw Object.assign(new Error("held"), { code: "EBUSY" });
      rename(from, to);
    }),
  ];
  syncBuiltinESMExports();
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  });
  const onNotice = vi.fn();
  expect(await trainQuickly({ iterations: 2, onNotice })).toMatchObject({ iterations: 2 });
  expect(onNotice).toHaveBeenCalledWith(expect.stringMatching(/log.csv cannot be replaced/));
});
