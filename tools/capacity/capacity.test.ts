import { describe, expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import { smallPartOf } from "../../env/beam-constellation/small.fixture.js";
import { make } from "../../env/make.js";
import { evaluate } from "../../eval/evaluate.js";
import { InputError } from "../../runtime/errors.js";
import { axisOf, hardestMeeting } from "./axis.js";
import { capacity } from "./capacity.js";
import { capacityTable } from "./table.js";

const set = { steps: 12, beams: 2, "users.count": 6, "band.channels": 2, "traffic.loadMbps": 1000 };
const small = { env: "BeamFrequency-v0", set, agents: ["full-reuse"], episodes: 4, workers: 1 };

test.each([
  ["a.loadMbps", 100, 731.4, 0.02 * 731.4, (value: number) => value > 0],
  ["a.loadMbps", 100, 0.37, 0.02 * 0.37, (value: number) => value > 0],
  ["a.lossDb", 0, -11.3, 0.1, () => true],
  ["beams", 16, 23, 0, (value: number) => Number.isInteger(value) && value >= 1 && value <= 24],
  ["share", 0.5, 0.93, 0.02, (value: number) => value >= 0 && value <= 0.95],
])("on %s from %d, bisection finds a threshold of %d", async (path, start, threshold, within, isValid) => {
  const axis = axisOf(path, start, undefined, 0.02, (value) => {
    if (!isValid(value)) throw new InputError("");
  });
  const found = await hardestMeeting(axis, axis.rungs, start, async (value) => {
    expect(isValid(value)).toBe(true);
    return value <= threshold;
  });
  expect(found).toBeLessThanOrEqual(threshold);
  expect(found).toBeGreaterThanOrEqual(threshold - within);
});

test("eval meets the requirement at the answer, and misses it a little above", async () => {
  const [{ value, low, high }] = (await capacity({ ...small, require: "latencyMs<=2" })).results;
  const at = async (load: number) =>
    (await evaluate({ ...small, set: { ...set, "traffic.loadMbps": load } })).results[0].metrics.latencyMs;
  expect((await at(value!)).mean).toBeLessThanOrEqual(2);
  expect((await at(1.04 * value!)).mean).toBeGreaterThan(2);
  expect((await at(low!)).high).toBeLessThanOrEqual(2);
  expect((await at(1.04 * high!)).low).toBeGreaterThan(2);
  expect(low! < value! && value! < high!).toBe(true);
});

test("the fewest beams are those that trying every number finds", async () => {
  const busy = { ...set, "traffic.loadMbps": 4000 };
  const record = await capacity({
    ...small,
    set: busy,
    vary: "beams",
    range: [1, 6],
    require: "latencyMs<2",
  });
  const meets = [];
  for (let beams = 1; beams <= 6; beams++)
    meets.push((await evaluate({ ...small, set: { ...busy, beams } })).results[0].metrics.latencyMs.mean < 2);
  expect(meets[0]).toBe(false);
  expect(record).toMatchObject({
    find: "least",
    results: [{ status: "found", value: meets.indexOf(true) + 1 }],
  });
});

test("it says when no value meets the requirement, and when all do", async () => {
  const none = await capacity({ ...small, range: [500, 1000], require: "latencyMs<=0.1" });
  expect(none.results).toMatchObject([{ status: "none", value: null, low: null, high: null }]);
  expect(capacityTable(none).caption).toMatch(/No value .* meets the requirement with full-reuse/);
  const all = await capacity({ ...small, range: [500, 1000], require: "latencyMs<=1000" });
  expect(capacityTable(all).columns[0].cells).toEqual(["1000 or more"]);
});

test.each([
  [{ require: "latencyP99<=10" }, /Did you mean "latencyP99Ms"/],
  [{ require: "latencyMs<=10ms" }, /a number with no unit/],
  [{ vary: "beems" }, /beams/],
  [{ vary: "traffic.model" }, /not a number/],
  [{ range: [5, 1] as const }, /lesser first/],
  [{ vary: "windowHours" }, /--range/],
  [{ env: "BeamPlacement-v0", set: {}, agents: ["random"], require: "slots<9" }, /--vary/],
])("refuses %j", async (request, message) => {
  const error = await capacity({ ...small, require: "latencyMs<=2", ...request }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a setting with no effect is refused, whether a rule or the results show it", async () => {
  const trace = { "traffic.model": "trace", "traffic.file": "env/traffic/fixtures/trace.csv" };
  const search = (request: object) => capacity({ ...small, require: "latencyMs<=2", ...request });
  await expect(search({ set: { ...set, ...trace } })).rejects.toThrow(
    /loadMbps has no effect, as traffic.model is trace/,
  );
  await expect(search({ vary: "timeToLiveSlots", find: "most", range: [100, 200] })).rejects.toThrow(
    /same at 100 as at 200/,
  );
  await expect(search({ busyHour: true })).rejects.toThrow(/has no busy hour/);
});

describe("for a country", () => {
  const part = { ...smallPartOf("britain"), "handover.perSatellite": 12, steps: 2, "traffic.loadMbps": null };
  const country = {
    env: "BeamConstellation-v1",
    set: { ...part, "neighbours.load": 0 },
    agents: ["least-loaded"],
    episodes: 4,
    workers: 1,
    require: "servedShare>=0.8",
    tolerance: 0.2,
  };

  test("a picked load is the same at every value of another setting", async () => {
    const request = {
      ...country,
      env: "BeamConstellation-v0",
      set: part,
      vary: "payload.channels",
      episodes: 1,
    };
    const { loadMbps } = make("BeamConstellation-v0", { set: part }).facts;
    const [picked, given] = [
      await capacity(request),
      await capacity({ ...request, set: { ...part, "traffic.loadMbps": loadMbps } }),
    ];
    expect(picked.results).toEqual(given.results);
    expect(picked).toMatchObject({ find: "least", results: [{ status: "found" }] });
  });

  test("the answer is in busy-hour subscribers, after a warm-up, by the total carried over the total offered", async () => {
    const record = await capacity({
      ...country,
      set: { ...country.set, stepMs: 120_000 },
      busyHour: true,
      subscriberMbps: 3,
    });
    const [{ value, subscribers, shortfall, probes }] = record.results;
    expect(subscribers / ((1.25 * value) / 3)).toBeCloseTo(1, 2);
    const env = make("BeamConstellation-v1", {
      scenario: record.scenario,
      set: { "traffic.loadMbps": value },
    });
    const agent = await makeAgent("least-loaded", env);
    const { warmUpSteps, steps } = env.scenario;
    expect([warmUpSteps > 4, steps - warmUpSteps]).toEqual([true, 2]);
    let [served, offered] = [0, 0];
    for (let seed = 0; seed < 4; seed++) {
      let { observation } = env.reset({ seed });
      for (let step = 0; step < steps; step++) {
        const result = env.step(agent.act(observation));
        observation = result.observation;
        if (step >= warmUpSteps)
          [served, offered] = [served + result.info.servedMbps, offered + result.info.offeredMbps];
      }
    }
    expect(probes.find((probe) => probe.value === value).metrics.servedShare.mean).toBeCloseTo(
      served / offered,
      12,
    );
    const past = probes[probes.findIndex((probe) => probe.value === value) + 1];
    expect([shortfall.value, past.meets]).toEqual([past.value, false]);
    expect(shortfall.unservedShare).toBeCloseTo(1 - past.metrics.servedShare.mean, 12);
    expect(capacityTable(record).caption).toMatch(/in the busy hour/);
    expect(capacityTable({ ...record, period: "daily-mean" }).caption).toMatch(/This is a daily mean/);
  });
});
