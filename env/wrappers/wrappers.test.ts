import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { defineEnv } from "../core/define-env.js";
import { registerToy, toySpec } from "../core/toy.fixture.js";
import {
  Box,
  checkEnv,
  EpisodeStatistics,
  FlattenAction,
  FlattenObservation,
  make,
  NormaliseObservation,
  RecordEpisodes,
  TimeLimit,
} from "../index.js";

const toy = (set = {}): any => make(registerToy(), { set });
const SERVE = { queue: [0], effort: [2, 2] };
const folder = mkdtempSync(join(tmpdir(), "wrappers-"));
afterAll(() => rmSync(folder, { recursive: true }));

function play(env: any, seed = 1) {
  const steps = [env.reset({ seed })];
  while (!steps.at(-1).truncated) steps.push(env.step(SERVE));
  return steps;
}

test("a stack of wrappers keeps the contract", () => {
  const definition = defineEnv(toySpec);
  const trained = new NormaliseObservation(toy());
  play(trained);
  const create = (setup: any) => {
    const options = { statistics: trained.statistics(), frozen: true };
    const env = new NormaliseObservation(
      new TimeLimit(definition.create(setup), setup.scenario.steps),
      options,
    );
    return new EpisodeStatistics(new FlattenAction(new FlattenObservation(env)));
  };
  expect(() => checkEnv({ ...definition, create } as any)).not.toThrow();
});

test("TimeLimit truncates early, with the metrics, and counts on from a snapshot", () => {
  const env = new TimeLimit(toy(), 2);
  env.reset({ seed: 1 });
  expect(env.step(SERVE).truncated).toBe(false);
  const snapshot = env.snapshot();
  expect(env.step(SERVE)).toMatchObject({ truncated: true, info: { metrics: env.metrics() } });
  expect(() => env.step(SERVE)).toThrow(/reset/);
  env.restore(snapshot);
  expect(env.step(SERVE).truncated).toBe(true);
  expect(() => new TimeLimit(toy(), 0)).toThrow(/maxSteps/);
});

test("FlattenObservation joins the fields in order", () => {
  const expected = play(toy()).map(({ observation }) =>
    Float32Array.of(...observation.backlog, ...observation.served),
  );
  expect(play(new FlattenObservation(toy())).map(({ observation }) => observation)).toEqual(expected);
});

describe("NormaliseObservation", () => {
  test.each([1, 1e-14])("gives the z-score among the observations so far, at a scale of %s", (scale) => {
    const observe = ({ backlog }: any) => ({
      backlog: backlog.map((bits: number) => bits * scale),
      served: [0],
    });
    const { create } = defineEnv({ ...toySpec, observe });
    const setup: any = { scenario: toy().scenario, reward: () => 0 };
    const raw = play(create(setup)).map(({ observation }) => observation.backlog[1]);
    const mean = raw.reduce((sum, value) => sum + value) / raw.length;
    const deviation = Math.hypot(...raw.map((value) => value - mean)) / Math.sqrt(raw.length);
    const { observation } = play(new NormaliseObservation(create(setup))).at(-1);
    expect(observation.backlog[1]).toBeCloseTo((raw.at(-1) - mean) / deviation, 5);
    expect(observation.served[0]).toBe(0);
  });

  test("keeps its statistics in snapshots, and refuses those of another space", () => {
    const [env, other] = [new NormaliseObservation(toy()), new NormaliseObservation(toy())];
    play(env);
    env.reset({ seed: 2 });
    other.restore(JSON.parse(JSON.stringify(env.snapshot())));
    expect(other.step(SERVE)).toEqual(env.step(SERVE));
    expect(() => other.restore(env.inner.snapshot())).toThrow(/same wrappers/);
    expect(() => new NormaliseObservation(toy({ queues: 4 }), { statistics: env.statistics() })).toThrow(
      /5 numbers/,
    );
  });
});

describe("FlattenAction", () => {
  const env = new FlattenAction(toy());

  test("gives each integer an equal part, scales reals, and clips", () => {
    const queues = [-7, -1, -0.51, -0.49, 0.01, 0.51, 1, 7].map((x) => env.decode([x, 0, 0]).queue[0]);
    expect(queues).toEqual([-1, -1, -1, 0, 1, 2, 2, 2]);
    expect([...env.decode([0, -3, 0.5]).effort]).toEqual([0, 1.5]);
  });

  test("decodes what it encodes", () => {
    for (const queue of [-1, 0, 1, 2]) {
      const action = { queue: Int32Array.of(queue), effort: Float64Array.of(0.25, 2) };
      expect(env.decode(env.encode(action))).toEqual(action);
    }
  });

  test("refuses an unbounded action", () => {
    const unbounded = Object.assign(toy(), { actionSpace: new Box("float64", [1], 0, Infinity) });
    expect(() => new FlattenAction(unbounded)).toThrow(/finite bounds/);
  });
});

test("EpisodeStatistics totals each episode apart", () => {
  const env = new EpisodeStatistics(toy());
  play(env, 1);
  const steps = play(env, 2).slice(1);
  const totals = {
    seed: 2,
    steps: 5,
    violations: 5,
    return: steps.reduce((sum, { reward }) => sum + reward, 0),
  };
  expect(steps.map(({ info }) => info.episode)).toEqual([...Array(4), totals]);
  expect(env.recent.map(({ seed }) => seed)).toEqual([1, 2]);
});

test("RecordEpisodes writes lines from which the episode replays, and overwrites nothing", () => {
  const path = join(folder, "new", "episodes.jsonl");
  const env = new RecordEpisodes(toy({ queues: 2 }), path);
  play(env, 3);
  env.reset({ seed: 4 });
  expect(() => env.step({ ...SERVE, queue: [9] })).toThrow(/queue/);
  const [header, start, ...rest] = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  env.close();
  expect(header).toMatchObject({
    version: 1,
    observationSpace: { fields: { backlog: { shape: [2], high: null } } },
  });
  expect(rest.pop()).toMatchObject({ type: "reset", episode: 1, seed: 4 });
  expect(rest.map(({ step }) => step)).toEqual([1, 2, 3, 4, 5]);
  const again: any = make(header.env, { scenario: header.scenario, reward: header.reward });
  again.reset({ seed: start.seed });
  for (const line of rest) {
    const { observation, reward, truncated } = again.step(line.action);
    expect(line).toMatchObject({ reward, truncated, observation: { backlog: [...observation.backlog] } });
  }
  expect(() => new RecordEpisodes(toy(), path)).toThrow(/exists.*overwrite/);
  new RecordEpisodes(toy(), path, { overwrite: true }).close();
  expect(readFileSync(path, "utf8").trimEnd().split("\n")).toHaveLength(1);
});
