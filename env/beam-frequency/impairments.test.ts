import { describe, expect, test } from "vitest";
import { checkEnv } from "../core/check-env.js";
import { Random } from "../core/random.js";
import { make } from "../make.js";
import { acosDeg, cosAngleAt, distanceKm, vectorAt } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import { Coupling } from "../physics/multibeam.js";
import { missedAimKm } from "./model/aims.js";

const ID = "BeamFrequency-v0";
const SMALL = {
  beams: 4,
  "users.count": 4,
  "users.clusters": 0,
  "protectedSites.count": 0,
  "traffic.loadMbps": 60_000,
};
const OLLA = { ...SMALL, "linkAdaptation.model": "olla", "csi.errorDb": 1.5 };
const rms = (values: number[]) =>
  Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
const errorsDb = (seen: Float64Array, truth: Float64Array) =>
  [...seen].map((gain, at) => toDb(gain / truth[at]));

/** Beam b is always on user b. */
function play(set: object, steps: number, seed = 1) {
  const env = make(ID, { set: { ...set, steps } });
  const { beams, channels } = env.facts;
  const action = {
    beamUser: Int32Array.from({ length: beams }, (_, beam) => beam),
    powerW: new Float64Array(beams * channels).fill(0.05),
  };
  const observations = [env.reset({ seed }).observation];
  const results = Array.from({ length: steps }, () => env.step(action));
  return {
    env,
    action,
    results,
    observations: [...observations, ...results.map((result) => result.observation)],
  };
}

describe("reports", () => {
  const truth = play({}, 40).observations;
  const noisy = play({ "csi.errorDb": 1.5 }, 40).observations;

  test("have an unbiased error of σ, drawn anew in each slot, and change nothing else", () => {
    const errors = noisy.map(({ sinrPerW }, slot) => errorsDb(sinrPerW, truth[slot].sinrPerW));
    expect(rms(errors.flat())).toBeCloseTo(1.5, 1.5);
    expect(errors.flat().reduce((sum, db) => sum + db, 0) / errors.flat().length).toBeCloseTo(0, 1.3);
    expect(rms(errors[1].map((db, at) => db - errors[0][at])) / Math.SQRT2).toBeCloseTo(1.5, 0.7);
    const { sinrPerW: _, ...rest } = truth[40];
    expect(noisy[40]).toMatchObject(rest);
  });

  test("are all that the filter knows: on a steady channel it is their mean in dB, with σ / √n", () => {
    const { filteredSinrPerW, filteredErrorDb } = noisy[15];
    for (const cell of [0, 100, 767]) {
      const meanDb = noisy.slice(0, 16).reduce((sum, { sinrPerW }) => sum + toDb(sinrPerW[cell]) / 16, 0);
      expect(toDb(filteredSinrPerW?.[cell] ?? 0)).toBeCloseTo(meanDb, 9);
    }
    expect(filteredErrorDb?.[0]).toBeCloseTo(1.5 / 4, 9);
    expect(rms(errorsDb(filteredSinrPerW as Float64Array, truth[15].sinrPerW))).toBeCloseTo(1.5 / 4, 1);
  });

  test("show a mobile channel exactly as old as their age says, and never a newer one", () => {
    const mobile = { ...SMALL, "fading.model": "mobile" };
    const now = play(mobile, 30).observations;
    const late = play({ ...mobile, "csi.periodSlots": 5, "csi.delaySlots": 3 }, 30).observations;
    const ages = new Set<number>();
    for (const [slot, { sinrPerW, reportAgeMs = [] }] of late.entries()) {
      for (const [user, ageMs] of reportAgeMs.entries()) {
        ages.add(ageMs);
        const measuredSlot = now.findIndex((each) => each.sinrPerW[8 * user] === sinrPerW[8 * user]);
        expect(measuredSlot).toBe(Math.max(-1, slot - ageMs));
      }
    }
    expect([...ages].sort()).toEqual([3, 4, 5, 6, 7]);
  });
});

describe("beams that miss", () => {
  test("miss by σ about each axis", () => {
    const random = new Random(0, "test");
    const [satelliteKm, userKm] = [vectorAt([6900, 100, 300], 0), vectorAt([6371, 0, 0], 0)];
    const anglesDeg = Array.from({ length: 5000 }, () =>
      acosDeg(cosAngleAt(satelliteKm, userKm, missedAimKm(satelliteKm, userKm, 0.2, random))),
    );
    expect(rms(anglesDeg)).toBeCloseTo(0.2 * Math.SQRT2, 2);
  });

  test("aim at the reported positions, and the true SINR follows the antenna's pattern", () => {
    const set = { "users.clusters": 1, "satelliteAntenna.pattern": "bessel", "protectedSites.count": 0 };
    const [exact] = play(set, 1).observations;
    const { env, action, observations } = play({ ...set, "csi.positionErrorKm": 3 }, 1);
    const [seen] = observations;
    const offsetsKm = Array.from({ length: 96 }, (_, user) =>
      distanceKm(vectorAt(seen.userEcefKm, user), vectorAt(exact.userEcefKm, user)),
    );
    expect(rms(offsetsKm) / Math.SQRT2).toBeCloseTo(3, 0);
    const { satelliteAntenna } = env.facts.radio;
    const gain = (user: number, aim: number) =>
      satelliteAntenna.gain(
        cosAngleAt(
          vectorAt(exact.satelliteEcefKm, 0),
          vectorAt(exact.userEcefKm, user),
          vectorAt(seen.userEcefKm, aim),
        ),
      ) / satelliteAntenna.gain(1);
    for (const user of action.beamUser) {
      const heard = action.beamUser.reduce((sum, aim) => sum + (aim === user ? 0 : gain(user, aim)), 0);
      const sinrs = [...exact.sinrPerW.subarray(8 * user, 8 * user + 8)].map(
        (g) => (0.05 * g * gain(user, user)) / (1 + 0.05 * g * heard),
      );
      expect(env.frame().ground[user].sinrDb).toBeCloseTo(
        toDb(sinrs.reduce((sum, sinr) => sum + sinr / 8, 0)),
        6,
      );
    }
    const known = new Coupling(env.facts.radio, 96);
    const usersKm = Array.from({ length: 96 }, (_, user) => vectorAt(seen.userEcefKm, user));
    known.setGeometry(usersKm, [vectorAt(seen.satelliteEcefKm, 0)], seen.userSatellite);
    expect(env.coupling()[1]).toBe(known.between(0, 1));
  });
});

describe("the outer loop", () => {
  test.each([0.1, 0.01])("settles at a loss rate of %d", (target) => {
    const { env } = play(
      { ...OLLA, "linkAdaptation.targetBlockErrorRate": target, timeToLiveSlots: 10 },
      1200,
    );
    expect(Math.abs(env.metrics().blockErrorRate / target - 1)).toBeLessThan(0.25);
  });

  test("conserves bits in every slot, and the rewards add up to the metrics", () => {
    const { env, results } = play(
      { ...OLLA, "traffic.loadMbps": 24_000, timeToLiveSlots: 8, bufferPackets: 6 },
      150,
    );
    let heldBits = 0;
    for (const { info } of results) {
      heldBits += info.arrivedBits - info.sentBits - info.droppedBits;
      expect(info.backlogBits).toBe(heldBits);
    }
    const sum = (of: (info: (typeof results)[0]["info"]) => number) =>
      results.reduce((total, { info }) => total + of(info), 0);
    const { latencyMs, dropRate, throughputMbps } = env.metrics();
    expect(dropRate).toBeGreaterThan(0);
    expect(throughputMbps).toBeCloseTo(sum((info) => info.sentBits) / 150_000, 6);
    expect(
      (12 * sum((info) => info.latencyCostMs)) / sum((info) => info.arrivedBits / 2e6) / latencyMs,
    ).toBeCloseTo(1, 1.5);
  });

  test("shows nothing of a block's fate before its round trip is over", () => {
    // The reports are from before the episode, and only the true multipath differs.
    const set = {
      ...SMALL,
      "linkAdaptation.model": "olla",
      "linkAdaptation.roundTripMs": 4,
      "fading.model": "mobile",
      "csi.delaySlots": 20,
      steps: 12,
    };
    const [one, other] = [0, 1].map((twin) => {
      const env = make(ID, { set });
      env.reset({ seed: 1 });
      const snapshot: any = env.snapshot();
      snapshot.state.channel.fading.isShadowed.fill(twin);
      env.restore(snapshot);
      const action = { beamUser: [0, 1, 2, 3], powerW: new Float64Array(32).fill(0.05) };
      return Array.from({ length: 5 }, () => env.step(action));
    });
    expect(other.slice(0, 4)).toEqual(one.slice(0, 4));
    expect(other[4].info.sentBits).toBeLessThan(one[4].info.sentBits);
    expect(other[4].reward).toBeLessThan(one[4].reward);
  });
});

test("all impairments together keep the contract, through handovers and gaps", () => {
  const set = {
    ...{
      beams: 3,
      "users.count": 9,
      servingSatellites: 2,
      slotMs: 60_000,
      "traffic.loadMbps": 3,
      timeToLiveSlots: 3,
    },
    ...{
      "csi.periodSlots": 3,
      "csi.delaySlots": 2,
      pointingErrorDeg: 0.5,
      planLeadSteps: 2,
      rateModel: "dvb-s2x",
    },
  };
  expect(() => checkEnv(ID, { scenario: "mobile", set, steps: 9 })).not.toThrow();
});

test.each([
  [{ "csi.errorDb": -1 }, /csi\.errorDb/],
  [{ "fading.clear.stayProbability": 0.2 }, /stayProbability/],
  [{ "linkAdaptation.model": "ola" }, /olla/],
  [{ "csi.delaySlots": 1000, "users.count": 20_000 }, /csi\.delaySlots/],
  [{ planLeadSteps: 1000, beams: 256, servingSatellites: 16 }, /planLeadSteps/],
])("%j is refused by name", (set, message) => {
  expect(() => make(ID, { set })).toThrow(message);
});
