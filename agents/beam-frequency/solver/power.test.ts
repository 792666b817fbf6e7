import { expect, test } from "vitest";
import { make } from "../../../env/make.js";
import { Allocation } from "./allocation.js";
import { PowerControl } from "./power.js";
import { Slot } from "./slot.js";

function solve(set: Record<string, unknown>, seed: number) {
  const env = make("BeamFrequency-v0", { scenario: "paper", reward: "backlog", set, strict: true });
  const { observation } = env.reset({ seed });
  const slot = new Slot(env);
  const allocation = new Allocation(slot);
  const power = new PowerControl(allocation);
  slot.open(observation);
  allocation.clear();
  allocation.assignInOrder(slot.candidates);
  for (const beam of allocation.activeBeams()) allocation.connect(beam);
  power.start();
  return { env, observation, allocation, power, value: power.settle(12) };
}

test.each([0, 1, 2, 3, 4, 5])(
  "reaches a grid search's optimum under the budget and EPFD, seed %i",
  (seed) => {
    const set = {
      beams: 2,
      "users.count": 2,
      "band.channels": 2,
      "power.totalW": 0.2,
      "traffic.loadMbps": 50_000,
    };
    const { env, observation, allocation, power, value } = solve(
      { ...set, "protectedSites.telescopeLimitDbwM2": -182 },
      seed,
    );
    expect(() => env.step(allocation.toAction())).not.toThrow();
    const parts = 20;
    const protectedRow = 2 * observation.siteChannel[0];
    let best = 0;
    for (let index = 0; index < (parts + 1) ** 3; index++) {
      const shares = [0, 1, 2].map((digit) => Math.floor(index / (parts + 1) ** digit) % (parts + 1));
      const rest = parts - shares[0] - shares[1] - shares[2];
      if (rest < 0) continue;
      allocation.powerW.set([...shares, rest].map((share) => (0.2 * share) / parts));
      const used = [0, 1].reduce(
        (sum, beam) =>
          sum + allocation.powerW[protectedRow + beam] * observation.epfdSharePerW[allocation.beamUser[beam]],
        0,
      );
      if (used <= 1) best = Math.max(best, allocation.evaluate(power.nats));
    }
    expect(best).toBeGreaterThan(0);
    expect(value).toBeGreaterThan(0.995 * best);
  },
);

test.each(["shannon", "dvb-s2x"])("empties light queues with part of the budget, by %s", (rateModel) => {
  const { env, allocation } = solve({ rateModel, "traffic.loadMbps": 12_000 }, 1);
  const action = allocation.toAction();
  const { info } = env.step(action);
  expect(info.arrivedBits).toBeGreaterThan(0);
  expect(info.backlogBits).toBe(0);
  expect(action.powerW.reduce((sum, watts) => sum + watts)).toBeLessThan(env.facts.powerBudgetW / 4);
});
