import { describe, expect, test } from "vitest";
import { checkEnv } from "../core/check-env.js";
import { Random } from "../core/random.js";
import { instantiate } from "../core/registry.js";
import { besselTapered } from "../physics/antennas.js";
import {
  distanceKm,
  groundDistanceKm,
  lookAngles,
  toEcefKm,
  toGeodetic,
  vectorAt,
} from "../physics/geometry.js";
import { PatternTable } from "../physics/pattern-table.js";
import { beamDirection } from "./definition.js";
import type { BeamDirectionEnv } from "./env.js";
import type { DirectionAction, DirectionObservation } from "./types.js";

const make = (set: Record<string, unknown> = {}, scenario = "paper") =>
  instantiate(beamDirection, { scenario, set });

/** The paper's equations (1) to (13) in decibels and by the law of cosines, asserting (15) on the way. */
function paperRatesMbps(
  env: BeamDirectionEnv,
  seen: DirectionObservation,
  action: DirectionAction,
): number[] {
  const { users, subchannels, satellites, candidates, antenna } = env.facts;
  const beamsEach = env.scenario.satellites.beams;
  const aimed = [...action.centre.keys()].filter((beam) => action.centre[beam] >= 0);
  expect(new Set(aimed.map((beam) => action.centre[beam])).size).toBe(aimed.length);
  expect(action.powerW.every((watts) => watts >= 0 && watts <= 200)).toBe(true);
  for (let first = 0; first < action.powerW.length; first += beamsEach) {
    const totalW = action.powerW.slice(first, first + beamsEach).reduce((a, b) => a + b);
    expect(totalW).toBeLessThan(env.scenario.satellites.maxPowerW + 1e-6);
  }
  const heard = Array.from({ length: users }, (_, user) => {
    const point = { latDeg: seen.userLatLonDeg[2 * user], lonDeg: seen.userLatLonDeg[2 * user + 1] };
    const links = aimed.map((beam) => {
      const satellite = vectorAt(
        seen.satelliteTrackKm,
        seen.slot[0] * satellites + Math.floor(beam / beamsEach),
      );
      const { rangeKm, elevationDeg } = lookAngles(point, satellite);
      const aim = toEcefKm(candidates[action.centre[beam]]);
      const [toAimKm, apartKm] = [distanceKm(satellite, aim), distanceKm(toEcefKm(point), aim)];
      const offAxis = Math.acos((rangeKm ** 2 + toAimKm ** 2 - apartKm ** 2) / (2 * rangeKm * toAimKm));
      const pathDb = 92.447783 + 20 * Math.log10(rangeKm * 20);
      const airDb = (rangeKm * (4.343 * 0.1 + 0.058)) / toGeodetic(satellite).altitudeKm;
      const gain = 0.95 * 10 ** ((antenna.gainDbi((offAxis * 180) / Math.PI) + 39.7 - pathDb - airDb) / 10);
      return { beam, gain, elevationDeg };
    });
    const usable = links.filter(
      ({ elevationDeg }) => elevationDeg >= env.scenario.satellites.minElevationDeg,
    );
    const held = [...Array(subchannels).keys()].filter((at) => action.subchannels[user * subchannels + at]);
    return { links, held, own: usable.sort((a, b) => b.gain - a.gain)[0] };
  });
  return heard.map(({ links, held, own }) => {
    expect(held.length).toBeLessThanOrEqual(own ? 6 : 0);
    return held.reduce((rate, at) => {
      const sending = heard.filter((other) => other.held.includes(at)).map((other) => other.own.beam);
      expect(new Set(sending).size).toBe(sending.length);
      const interferenceW = links
        .filter(({ beam }) => beam !== own.beam && sending.includes(beam))
        .reduce((sum, { beam, gain }) => sum + (gain * action.powerW[beam]) / 20, 0);
      const sinr = (own.gain * action.powerW[own.beam]) / 20 / (interferenceW + 1.380649e-23 * 150 * 20e6);
      expect(10 * Math.log10(sinr)).toBeGreaterThan(-2.36);
      return rate + 20 * Math.log2(1 + sinr);
    }, 0);
  });
}

describe("BeamDirection-v0", () => {
  test("keeps the contract across configuration periods", () => {
    expect(() =>
      checkEnv(beamDirection, { set: { periodSlots: 3, "users.count": 12 }, steps: 8 }),
    ).not.toThrow();
  });

  test.each([
    ["paper", {}],
    ["dense", { "satellites.maxPowerW": 300, "area.candidates": 20 }],
    ["clusters", { "satellites.minElevationDeg": 50 }],
  ])("repairs random actions in %s to meet (15), at the rates of the paper's equations", (scenario, set) => {
    const env = make(set, scenario);
    let { observation } = env.reset({ seed: 3 });
    const random = new Random(1, "test");
    for (let slot = 0; slot < 4; slot++) {
      const step = env.step(env.actionSpace.sample(random));
      expect(step.info.throughputMbps).toBeGreaterThan(0);
      for (const [user, rate] of paperRatesMbps(env, observation, step.info.applied).entries()) {
        expect(Math.abs(step.info.rateMbps[user] - rate)).toBeLessThanOrEqual(1e-3 * rate);
      }
      observation = step.observation;
    }
  });

  test.each([0, 0.3, 0.5, 1])(
    "pays rewards that sum to the α-utility of the bits sent, at α = %d",
    (alpha) => {
      const env = make({ alpha, steps: 5, slotMs: 500 });
      env.reset({ seed: 1 });
      env.actionSpace.seed(1);
      const steps = Array.from({ length: 5 }, () => env.step(env.actionSpace.sample()));
      const mbit = Array.from({ length: 50 }, (_, user) =>
        steps.reduce((sum, { info }) => sum + info.rateMbps[user] / 2, 0),
      );
      const utility = mbit.reduce(
        (sum, x) => sum + (alpha === 1 ? Math.log(1 + x) : x ** (1 - alpha) / (1 - alpha)),
        0,
      );
      expect(steps.reduce((sum, { reward }) => sum + reward, 0)).toBeCloseTo(utility, 6);
      expect(env.metrics().alphaUtility).toBeCloseTo(utility, 6);
      expect(env.metrics().throughputMbps * 2.5).toBeCloseTo(
        mbit.reduce((a, b) => a + b),
        6,
      );
      expect(env.metrics().servedUsers).toBe(mbit.filter((x) => x > 0).length);
    },
  );

  test("names each broken constraint", () => {
    const env = make({ "users.count": 2, "users.clusters": 1, "users.clusterRadiusKm": 0 });
    const { userLatLonDeg } = env.reset({ seed: 0 }).observation;
    const apart = env.facts.candidates.map((point) =>
      groundDistanceKm(point, { latDeg: userLatLonDeg[0], lonDeg: userLatLonDeg[1] }),
    );
    const broken = (change: (action: DirectionAction) => unknown) => {
      const action = env.actionSpace.zeros();
      action.centre.fill(-1)[0] = apart.indexOf(Math.min(...apart));
      action.powerW[0] = 200;
      action.subchannels[0] = 1;
      change(action);
      return Object.keys(env.step(action).info.violated ?? {});
    };
    expect(broken(() => {})).toEqual([]);
    expect(broken(({ centre }) => centre.fill(centre[0]))).toEqual(["shared-centre"]);
    expect(broken(({ powerW }) => powerW.set([201, -1]))).toEqual(["beam-power"]);
    expect(broken(({ centre, powerW }) => [centre.set([1, 2, 3, 4, 5, 6], 1), powerW.fill(200)])).toEqual([
      "satellite-power",
    ]);
    expect(broken(({ subchannels }) => subchannels.fill(1, 0, 7))).toEqual(["subchannel-cap"]);
    expect(broken(({ subchannels }) => subchannels.set([1], 20))).toEqual(["shared-subchannel"]);
    expect(broken(({ centre }) => centre.fill(-1))).toEqual(["elevation"]);
    expect(broken(({ powerW }) => powerW.fill(1e-6))).toEqual(["sinr-floor"]);
  });

  test("serves nobody at a pole that the shell never reaches", () => {
    const env = make({ "area.centre": { latDeg: 90, lonDeg: 0 } });
    env.reset({ seed: 0 });
    expect(env.step(env.actionSpace.sample(new Random(0, "test"))).reward).toBe(0);
    expect(Object.values(env.metrics())).toEqual([0, 0, 0, 0, 0, 0, 0, 0, -50, -50, 0]);
    expect(env.frame().satellites).toEqual([]);
  });

  test("keeps the dense scenario's users within 100 km of each other", () => {
    const env = make({}, "dense");
    env.reset({ seed: 4 });
    const { ground } = env.frame();
    expect(Math.max(...ground.flatMap((a) => ground.map((b) => groundDistanceKm(a, b))))).toBeLessThan(100);
  });

  test("tabulates the Bessel pattern to 1e-5 of its peak", () => {
    const antenna = besselTapered(0, 1.133);
    const table = new PatternTable(antenna);
    let worst = 0;
    for (let angleRad = 0; angleRad < Math.PI; angleRad += 1e-5 + angleRad / 500) {
      worst = Math.max(worst, Math.abs(table.gain(Math.cos(angleRad)) - antenna.gain(Math.cos(angleRad))));
    }
    expect(worst).toBeLessThan(1e-5);
  });
});
