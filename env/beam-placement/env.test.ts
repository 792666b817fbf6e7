import { describe, expect, test } from "vitest";
import { checkEnv } from "../core/check-env.js";
import { Random } from "../core/random.js";
import { instantiate } from "../core/registry.js";
import { groundDistanceKm, offsetPoint, upVector } from "../physics/geometry.js";
import { beamPlacement } from "./definition.js";
import { LinkBudget } from "./model/budget.js";
import { unitVectors } from "./model/sphere.js";

const make = (set: Record<string, unknown> = {}, options = {}) =>
  instantiate(beamPlacement, { set, ...options });

function playRandomly(env: ReturnType<typeof make>, seed: number) {
  const random = new Random(seed, "test");
  const lit: number[][] = [];
  const needed: number[] = [];
  let { observation } = env.reset({ seed });
  let total = 0;
  for (;;) {
    const before = observation;
    const result = env.step(env.actionSpace.sample(random));
    observation = result.observation;
    total += result.reward;
    expect(env.observationSpace.contains(observation)).toBe(true);
    if (result.info.phase === "placement") needed.push(observation.slotsLeft[needed.length]);
    else lit.push(needed.map((_, at) => at).filter((at) => observation.slotsLeft[at] < before.slotsLeft[at]));
    if (result.terminated || result.truncated) return { ...result, total, lit, needed };
  }
}

test("meets the contract over a whole episode", async () => {
  await checkEnv(beamPlacement, { scenario: { users: { count: 12 } }, steps: 40 });
});

describe.each([
  ["the equator", { latDeg: 0, lonDeg: 32 }, 500],
  ["the pole", { latDeg: 90, lonDeg: 0 }, 500],
  ["the antimeridian", { latDeg: -60, lonDeg: 180 }, 500],
  ["the whole globe", { latDeg: 10, lonDeg: 10 }, 20_016],
])("random actions over %s", (_, centre, radiusKm) => {
  test("are repaired to a cover and a conflict-free pattern that meets the demand exactly", () => {
    const env = make({ area: { centre, radiusKm }, "users.count": 25, "demand.meanMbit": 3 });
    const { terminated, observation, total, lit, needed, info } = playRandomly(env, 3);
    const { ground, beams } = env.frame();
    expect(terminated).toBe(true);
    ground.forEach((user, at) => {
      const beam = beams[observation.positionOf[at]];
      expect(groundDistanceKm(user, beam)).toBeLessThan(beam.radiusKm + 1e-6);
      expect(beam.radiusKm >= 24 && beam.radiusKm <= 100).toBe(true);
      expect(user.backlogMbit === 0).toBe(radiusKm === 500 || user.satelliteId !== null);
    });
    for (const slot of lit) {
      for (const a of slot) {
        for (const b of slot.filter((other) => other !== a)) {
          expect(groundDistanceKm(beams[a], beams[b])).toBeGreaterThan(6 * beams[a].radiusKm);
        }
      }
    }
    expect(needed.map((_, at) => lit.filter((slot) => slot.includes(at)).length)).toEqual(needed);
    // One satellite does not see the whole globe, and those beyond it are charged for.
    if (radiusKm > 500) return;
    expect(info.metrics).toMatchObject({ slots: lit.length, positions: needed.length, unservedUsers: 0 });
    expect(total).toBeCloseTo(-lit.length, 9);
  });
});

test.each(["slots", "positions"])("a cut-off episode is charged the %s left undone", (reward) => {
  const { truncated, total, info } = playRandomly(make({ steps: 3, "users.count": 30 }, { reward }), 0);
  expect(truncated).toBe(true);
  expect(total).toBeCloseTo(-info.metrics![reward], 9);
  expect(info.metrics![reward]).toBeGreaterThan(20);
});

test("the link budget meets a worked one, with the edge of a disc 3 dB down", () => {
  const { scenario, facts } = make();
  const up = unitVectors([facts.centre, offsetPoint(facts.centre, 100, 0)]);
  const link = new LinkBudget(scenario, facts.satellite, up, Float64Array.of(1, 6));
  const budget = (users: number[]) => link.of({ centre: upVector(facts.centre), radiusKm: 100, users });
  // 13.98 dBW + 23.18 dBi (11.42° wide) - 178.47 dB + 40 dBi + 120.17 dBW of noise.
  expect(10 * Math.log10(budget([0]).snr)).toBeCloseTo(18.86, 1);
  expect(10 * Math.log10(budget([0, 1]).snr)).toBeCloseTo(18.86 - 3.01 - 0.05, 1);
  expect(budget([0, 1]).supplyMbit).toBeCloseTo(0.48 * Math.log2(1 + 10 ** 1.58), 1);
  expect(budget([0, 1]).slots).toBe(3);
});

test("a link that never closes counts as outage, and the episode still ends", () => {
  const env = make({ rateModel: "dvb-s2x", "link.lossDb": 60, "users.count": 1 });
  expect(playRandomly(env, 0)).toMatchObject({ terminated: true, info: { metrics: { unservedUsers: 1 } } });
});

test("a time picks a satellite of the shell, and a gap in coverage is reported", () => {
  expect(make({ time: "2026-03-01T00:00Z" }).facts.satellite?.id).toBeGreaterThan(0);
  const constellation = { planes: 1, satellitesPerPlane: 2, inclinationDeg: 0 };
  const env = make({ time: "2026-03-01T00:00Z", constellation, "area.centre": { latDeg: 80, lonDeg: 0 } });
  expect(env.facts.satellite).toBeNull();
  expect(env.notices.join()).toMatch(/No satellite/);
  expect(playRandomly(env, 0).info.metrics?.unservedUsers).toBe(150);
  expect(env.frame().ground.filter(({ rateMbps, sinrDb }) => rateMbps > 0 || sinrDb !== null)).toEqual([]);
});

test("users beyond the one satellite's view are unserved", () => {
  const env = make({ "area.radiusKm": 4000, "users.count": 40, "beams.maxRadiusKm": 24 });
  const { userKm } = env.reset({ seed: 0 }).observation;
  // From 1,000 km up, 10° of elevation is 21.6° of arc away.
  const far = Array.from({ length: 40 }, (_, at) => Math.hypot(userKm[2 * at], userKm[2 * at + 1])).filter(
    (km) => km > 2407,
  );
  expect(far.length).toBeGreaterThan(10);
  expect(playRandomly(env, 0).info.metrics?.unservedUsers).toBe(far.length);
});

test("strict mode names the broken constraint", () => {
  const env = make({ "users.count": 2, "area.radiusKm": 50 }, { strict: true });
  const { userKm } = env.reset({ seed: 0 }).observation;
  const disc = (user: number) => ({
    centreKm: userKm.slice(2 * user, 2 * user + 2),
    radiusKm: [24],
    admit: [1 - user, user],
    lit: [0, 1, -1, -1],
  });
  expect(() => env.step({ ...disc(0), radiusKm: [101] })).toThrow(/"radius"/);
  env.step(disc(0));
  expect(() => env.step(disc(0))).toThrow(/"empty-disc"/);
  env.step(disc(1));
  expect(() => env.step(disc(0))).toThrow(/"co-channel"/);
  expect(() => env.step({ ...disc(0), lit: [0, 0, -1, -1] })).toThrow(/"demand"/);
  expect(() => env.step({ ...disc(0), lit: [-1, -1, -1, -1] })).toThrow(/"empty-slot"/);
});
