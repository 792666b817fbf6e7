import { describe, expect, test } from "vitest";
import { beamDirection } from "../../env/beam-direction/definition.js";
import type { BeamDirectionEnv } from "../../env/beam-direction/env.js";
import { NONE } from "../../env/core/none.js";
import { Random } from "../../env/core/random.js";
import { instantiate } from "../../env/core/registry.js";
import { DirectionMatcher } from "./heuristics/directions.js";
import { PeriodPlanner } from "./heuristics/planner.js";
import { assignSubchannels } from "./heuristics/subchannels.js";
import { beamDirectionAgents } from "./index.js";
import { optimisePower } from "./solver/power.js";
import { Slot } from "./solver/slot.js";
import { UtilityEstimator } from "./solver/utility-estimator.js";

const SMALL = {
  steps: 3,
  "users.count": 12,
  "area.radiusKm": 80,
  "area.candidates": 30,
  "satellites.beams": 2,
};

const make = (set: Record<string, unknown>) => instantiate(beamDirection, { set, strict: true });

async function play(env: BeamDirectionEnv, name: string, seed = 0) {
  const agent = await beamDirectionAgents.heuristics[name].create(env);
  let { observation } = env.reset({ seed });
  for (let slot = 0; slot < env.scenario.steps; slot++) {
    ({ observation } = env.step(agent.act(observation) as never));
  }
  return env.metrics();
}

/** A first slot in which users have had unequal service, with its directions matched. */
function matchedSlot(env: BeamDirectionEnv, seed: number) {
  const { userLatLonDeg, satelliteTrackKm, deliveredMbit } = env.reset({ seed }).observation;
  const random = new Random(seed, "test");
  const slot = new Slot(env);
  slot.channel.setUsers(userLatLonDeg);
  slot.enter(
    satelliteTrackKm,
    0,
    deliveredMbit.map(() => random.uniform(0, 3000)),
  );
  const matcher = new DirectionMatcher(slot);
  matcher.locateUsers();
  const plan = slot.emptyPlan();
  plan.centre = matcher.propose(plan.powerW);
  matcher.swap(plan.centre, plan.powerW);
  slot.aim(plan.centre);
  assignSubchannels(slot, plan);
  return { slot, plan };
}

describe("matching-sca", () => {
  test("leaves no swap-blocking pair on small cases", () => {
    const env = make({ ...SMALL, "area.candidates": 10 });
    for (let seed = 0; seed < 25; seed++) {
      const { slot, plan } = matchedSlot(env, seed);
      const estimator = new UtilityEstimator(slot);
      const beamUtilities = (centre: Int32Array) => {
        estimator.evaluate(centre, plan.powerW);
        return slot.members().map((users) => users.reduce((sum, user) => sum + estimator.utility[user], 0));
      };
      const before = beamUtilities(plan.centre);
      for (let a = 0; a < 10; a++) {
        for (let b = 0; b < a; b++) {
          const after = beamUtilities(plan.centre.map((own) => (own === a ? b : own === b ? a : own)));
          // A blocking pair hurts neither its own beams nor the others' sum, so it would raise the total.
          expect(after.reduce((sum, utility, beam) => sum + utility - before[beam], 0)).toBeLessThan(1e-5);
        }
      }
    }
  });

  test.each(["shannon", "dvb-s2x"])("never lowers the true objective in the power step (%s)", (rateModel) => {
    const env = make({ ...SMALL, "satellites.maxPowerW": 250, rateModel });
    const rises = Array.from({ length: 20 }, (_, seed) => {
      const { slot, plan } = matchedSlot(env, seed);
      slot.enter(env.reset({ seed }).observation.satelliteTrackKm, 0, new Float64Array(12));
      slot.aim(plan.centre);
      const before = env.step(slot.toAction(plan)).reward;
      optimisePower(slot, plan);
      env.reset({ seed });
      return env.step(slot.toAction(plan)).reward / before;
    });
    expect(Math.min(...rises)).toBeGreaterThan(1 - 1e-9);
    expect(Math.max(...rises)).toBeGreaterThan(1.001);
  });

  test("reaches a grid search's optimum of power on two beams", () => {
    const env = make({
      ...SMALL,
      "satellites.serving": 1,
      "satellites.maxPowerW": 250,
      "link.minSinrDb": -100,
    });
    for (let seed = 0; seed < 8; seed++) {
      const { slot, plan } = matchedSlot(env, seed);
      expect(plan.centre).not.toContain(NONE);
      let best = 0;
      for (let a = 0; a <= 200; a += 5) {
        for (let b = 0; b <= Math.min(200, 250 - a); b += 5) {
          best = Math.max(
            best,
            slot.totalUtilityGain(slot.rates({ ...plan, powerW: Float64Array.of(a, b) })),
          );
        }
      }
      optimisePower(slot, plan);
      expect(slot.totalUtilityGain(slot.rates(plan))).toBeGreaterThan(best * (1 - 1e-3));
    }
  });

  test("gets the utility that it planned, which rose with each iteration", () => {
    const env = make({ ...SMALL, steps: 6 });
    const progress: number[] = [];
    const planner = new PeriodPlanner(env, { directions: "matching", power: "sca" }, (all) =>
      progress.push(...all),
    );
    let { observation } = env.reset({ seed: 2 });
    for (let slot = 0; slot < 6; slot++) ({ observation } = env.step(planner.act(observation)));
    expect(progress.at(-1)).toBeCloseTo(env.metrics().alphaUtility, 3);
    expect(progress.length).toBeGreaterThan(1);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  });

  test("plans again for an episode that it was not told of", () => {
    const env = make(SMALL);
    const [used, fresh] = [0, 1].map(() => new PeriodPlanner(env, { directions: "matching", power: "sca" }));
    used.act(env.reset({ seed: 0 }).observation);
    const { observation } = env.reset({ seed: 1 });
    expect(used.act(observation)).toEqual(fresh.act(observation));
  });

  test("has a higher α-utility than both baselines on the paper's scenario", async () => {
    const env = make({ steps: 8 });
    const { alphaUtility } = await play(env, "matching-sca");
    expect(alphaUtility).toBeGreaterThan((await play(env, "fixed-clusters")).alphaUtility);
    expect(alphaUtility).toBeGreaterThan((await play(env, "equal-power")).alphaUtility);
  });
});

describe.each(Object.keys(beamDirectionAgents.heuristics))("%s", (name) => {
  test.each([
    { periodSlots: 2, alpha: 1, "rain.rateMmPerH": 30 },
    { "users.count": 1, alpha: 0 },
    { "area.candidates": 1, "spectrum.subchannels": 1 },
    { "users.clusters": 1, "users.clusterRadiusKm": 0, "link.minSinrDb": 15 },
    { "satellites.serving": 8, "satellites.minElevationDeg": 40, "satellites.maxPowerW": 1 },
    { "satelliteAntenna.pattern": "two-level", "satelliteAntenna.halfBeamwidthDeg": 5, rateModel: "dvb-s2x" },
  ])("serves users without a violation under %j", async (set) => {
    expect((await play(make({ ...SMALL, ...set }), name)).alphaUtility).toBeGreaterThan(0);
  });

  test("waits in a coverage gap", async () => {
    const env = make({ ...SMALL, "area.centre": { latDeg: -90, lonDeg: 0 } });
    expect((await play(env, name)).servedUsers).toBe(0);
  });
});
