import { expect, test } from "vitest";
import { beamPlacement } from "../../env/beam-placement/definition.js";
import { instantiate } from "../../env/core/registry.js";
import { beamPlacementAgents } from "./index.js";

// Means of 20 other draws, by a separate implementation in the plane. One draw varies by about 1.2 positions.
const TWO_MEANS_TOLERANCE = 1;

test.each([
  [50, 14.7, 14.0],
  [150, 21.6, 19.5],
  [200, 23.9, 21.1],
])(
  "%i users need about %f positions by density and %f at best",
  { timeout: 300_000 },
  async (count, ...expected) => {
    const env = instantiate(beamPlacement, { set: { "users.count": count }, strict: true });
    for (const [at, name] of ["density", "exact"].entries()) {
      const agent = await beamPlacementAgents.heuristics[name].create(env);
      let sum = 0;
      for (let seed = 0; seed < 20; seed++) {
        let { observation } = env.reset({ seed });
        while (observation.uncovered[0] > 0)
          observation = env.step(agent.act(observation) as any).observation;
        sum += observation.positions[0];
      }
      expect(Math.abs(sum / 20 - expected[at])).toBeLessThan(TWO_MEANS_TOLERANCE);
    }
  },
);
