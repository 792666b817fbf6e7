import { expect, test } from "vitest";
import { smallPartOf } from "./beam-constellation/small.fixture.js";
import { BUILTIN_ENVIRONMENTS } from "./builtin.js";
import type { EnvDefinition } from "./core/definition.js";
import { make } from "./make.js";

test.each(BUILTIN_ENVIRONMENTS as readonly EnvDefinition[])(
  "$id has a cost for each constraint in every step, above 0 where it was breached",
  ({ id, constraints }) => {
    const env = make(id, { set: id.startsWith("BeamConstellation") ? smallPartOf("britain") : {} });
    env.reset({ seed: 0 });
    env.actionSpace.seed(0);
    for (let step = 0; step < 3; step++) {
      const { costs, violated = {} } = env.step(env.actionSpace.sample()).info;
      expect(Object.keys(costs)).toEqual(constraints);
      expect(new Set(Object.keys(costs).filter((name) => costs[name] > 0))).toEqual(
        new Set(Object.keys(violated)),
      );
    }
  },
);

test.each([0.01, 7])("power that is %d over the budget costs that much", (excess) => {
  const env = make("BeamFrequency-v0", { set: { "protectedSites.count": 0 } });
  const { beams, channels, powerBudgetW } = env.facts;
  env.reset({ seed: 0 });
  const powerW = new Float64Array(beams * channels);
  const { costs } = env.step({
    beamUser: Int32Array.from({ length: beams }, (_, beam) => beam),
    powerW: powerW.fill(((1 + excess) * powerBudgetW) / powerW.length),
  }).info;
  expect(costs["power-budget"]).toBeCloseTo(excess, 9);
});

test.each([1, 3])("coupling() gives the simulator's SINR under %d satellites", (servingSatellites) => {
  const env = make("BeamFrequency-v0", { scenario: "paper", set: { servingSatellites } });
  const { users, channels } = env.facts;
  const { sinrPerW } = env.reset({ seed: 1 }).observation;
  env.coupling().fill(9);
  const coupling = env.coupling();
  env.actionSpace.seed(0);
  env.step(env.actionSpace.sample());
  const { beamUser, powerW, sinr } = (env.snapshot().state as any).latest;
  const lit = [...beamUser.keys()].filter((beam) => beamUser[beam] >= 0);
  expect(lit.length).toBeGreaterThan(3);
  for (const beam of lit) {
    for (let channel = 0; channel < channels; channel++) {
      const heardW = lit.reduce(
        (sum, other) =>
          sum + coupling[beamUser[beam] * users + beamUser[other]] * powerW[other * channels + channel],
        0,
      );
      const gain = sinrPerW[beamUser[beam] * channels + channel];
      expect((gain * powerW[beam * channels + channel]) / (1 + gain * heardW)).toBeCloseTo(
        sinr[beam * channels + channel],
        8,
      );
    }
  }
});
