import { describe, expect, test } from "vitest";
import { Random } from "../core/random.js";
import { sumOf } from "../core/summaries.js";
import { make } from "../make.js";
import { sinrErrorsDb } from "./oracle.fixture.js";
import { smallPartOf } from "./small.fixture.js";

const makeSmall = (set = {}) => make("BeamConstellation-v0", { set: { ...smallPartOf("britain"), ...set } });

function actionOf(env, grants: [cell: number, channel: number, link: number, share: number][]) {
  const action = env.actionSpace.zeros();
  action.link.fill(-1);
  for (const [cell, channel, link, share] of grants) {
    action.link[cell * env.facts.channels + channel] = link;
    action.share[cell * env.facts.channels + channel] = share;
  }
  return action;
}

test.each([
  ["a clear sky", {}, 0.001],
  ["rain", { "rain.rateMmPerH": 20, "rain.percentOfTime": 0.5 }, 0.02],
])("with exactInterference, SINR is the sum over all grants in %s", (_, set, toleranceDb) => {
  const env = makeSmall({ ...set, "link.exactInterference": true, "area.radiusKm": 60 });
  const { timeMs } = env.reset({ seed: 1 }).observation;
  const { grants } = env.step(env.actionSpace.sample(new Random(0, "test"))).info;
  const errorsDb = sinrErrorsDb(env, timeMs[0], grants);
  expect(errorsDb.length).toBeGreaterThan(50);
  expect(Math.max(...errorsDb)).toBeLessThan(toleranceDb);
});

test("a lone grant has the rate of a link budget worked by hand", () => {
  const env = makeSmall();
  const { linkSinElevation } = env.reset({ seed: 0 }).observation;
  // -146 dBW/m², 33 dBi, λ²/4π = -42.82 dBm², and kT in 4 kHz = -168.60 dBW.
  const snr = 10 ** ((-146 + 33 - 42.82 + 168.6) / 10) * linkSinElevation[0] ** 1.2;
  const { servedMbps } = env.step(actionOf(env, [[0, 3, 0, 0.5]])).info;
  expect(servedMbps).toBeCloseTo(0.5 * 240 * Math.log2(1 + snr), 0);
});

test("a cell is served no more than it asks for", () => {
  const env = makeSmall({ "traffic.loadMbps": 10 });
  const { demandMbps } = env.reset({ seed: 0 }).observation;
  expect(env.step(actionOf(env, [[0, 0, 0, 1]])).info.servedMbps).toBe(demandMbps[0]);
});

test("shares past a satellite's beams are scaled down together", () => {
  const env = makeSmall();
  env.reset({ seed: 0 });
  const { info } = env.step(
    actionOf(
      env,
      [0, 1, 2, 3, 4].map((cell) => [cell, 0, 0, 1]),
    ),
  );
  expect(info.violated).toEqual({ beams: 1 });
  expect([...info.grants.share].filter(Boolean)).toEqual(new Array(5).fill(0.8));
});

test.each(["served", "alpha-utility"])(
  "breaking the limits earns no more %s than the repaired plan",
  (reward) => {
    const env = make("BeamConstellation-v0", { set: smallPartOf("britain"), reward });
    const random = new Random(0, "test");
    env.reset({ seed: 0 });
    env.step(actionOf(env, []));
    const before = env.snapshot();
    const { link, share } = env.actionSpace.sample(random);
    const broken = env.step({ link, share: share.map((dwell) => 3 * dwell) });
    expect(Object.keys(broken.info.violated ?? {})).toEqual(expect.arrayContaining(["share", "handover"]));
    env.restore(before);
    const repaired = env.step({ link, share: broken.info.grants.share });
    expect(repaired).toMatchObject({ reward: broken.reward, info: { violations: 0 } });
  },
);

describe("handovers", () => {
  const onHighest = (env, cells: number) =>
    actionOf(
      env,
      Array.from({ length: cells }, (_, cell) => [cell, cell, 0, 1]),
    );

  test("are free in the first step, and then limited to the new cells that a satellite may take on", () => {
    const env = makeSmall({ stepMs: 1000 });
    env.reset({ seed: 0 });
    expect(env.step(onHighest(env, 3)).info).toMatchObject({ violations: 0, handovers: 0 });
    const { info, observation } = env.step(onHighest(env, 6));
    expect(info).toMatchObject({ violated: { handover: 1 }, handovers: 2 });
    expect([...observation.heldLink].filter((link) => link >= 0)).toHaveLength(5);
    expect(env.metrics().handoversPerCellHour).toBeCloseTo((2 * 3600) / (2 * env.facts.cells), 9);
  });

  test("cost the interruption once", () => {
    const env = makeSmall({ stepMs: 400 });
    env.reset({ seed: 0 });
    const [, first, second] = [0, 1, 1].map((cells) => env.step(onHighest(env, cells)).info.servedMbps);
    expect(first / second).toBeCloseTo(1 - 100 / 400, 3);
  });
});

test("demand has the load as its mean over a day, and peaks at the local hour", () => {
  const set = { time: "2026-01-01T00:00Z", stepMs: 600_000, steps: 144, "traffic.correlationMs": 0 };
  const env = makeSmall({ ...set, "area.centre": { latDeg: 22.6, lonDeg: 88.4 }, "users.country": "IN" });
  const loads = [sumOf(env.reset({ seed: 0 }).observation.demandMbps) / env.facts.loadMbps];
  while (loads.length < 144)
    loads.push(sumOf(env.step(actionOf(env, [])).observation.demandMbps) / env.facts.loadMbps);
  expect(sumOf(loads) / 144).toBeCloseTo(1, 1);
  const harmonic = (wave) => sumOf(loads.map((load, step) => load * wave((2 * Math.PI * step) / 144)));
  const peakHour = ((Math.atan2(harmonic(Math.sin), harmonic(Math.cos)) * 12) / Math.PI + 24) % 24;
  expect(Math.abs(peakHour - (20 - 88.4 / 15))).toBeLessThan(0.7);
});
