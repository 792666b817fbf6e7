import { expect, test } from "vitest";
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
