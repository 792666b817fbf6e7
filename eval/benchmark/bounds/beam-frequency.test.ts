import fc from "fast-check";
import { expect, test } from "vitest";
import { makeAgent } from "../../../agents/registry.js";
import { make } from "../../../env/make.js";
import { runEpisode } from "../../episode.js";
import { backlogBoundMbit, latencyBoundMs, leastWaitingSlots, utilityBound } from "./beam-frequency.js";

/** With one beam, over every sequence of users. */
function bruteForce(arrivals, slot = 0, queues = arrivals.map(() => 0)) {
  if (slot === arrivals[0].length - 1) return 0;
  const costs = arrivals.map((_, served) => {
    const left = queues.map((queue, user) => (user === served ? 0 : queue + arrivals[user][slot]));
    return left.reduce((sum, queue) => sum + queue) + bruteForce(arrivals, slot + 1, left);
  });
  return Math.min(...costs);
}

test("the Lagrangian bound is never above the best schedule, and close to it in all", () => {
  const row = fc.int32Array({ min: 0, max: 2, minLength: 7, maxLength: 7 });
  const cases = fc.sample(fc.array(row, { minLength: 3, maxLength: 3 }), { seed: 1, numRuns: 25 });
  let [bounds, optima] = [0, 0];
  for (const arrivals of cases) {
    const [bound, optimum] = [leastWaitingSlots(arrivals, 1, 32), bruteForce(arrivals)];
    expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
    bounds += bound;
    optima += optimum;
  }
  expect(bounds).toBeGreaterThan(0.95 * optima);
});

test.each([{}, { timeToLiveSlots: 3 }, { bufferPackets: 2 }])(
  "an agent whose rates are as good as unlimited does not pass the bounds, with %j",
  async (limits) => {
    const traffic = { loadMbps: 0.016, packetKbit: 0.002 };
    const set = { steps: 30, beams: 4, "users.count": 20, traffic, ...limits };
    const env = make("BeamFrequency-v0", { scenario: "paper", set });
    const { metrics } = runEpisode(env, await makeAgent("local-search", env), 3);
    expect(latencyBoundMs(env, 3)).toBeLessThanOrEqual(metrics.latencyMs);
    expect(backlogBoundMbit(env, 3)).toBeLessThanOrEqual(metrics.backlogMbit);
    expect(utilityBound(env, 3)).toBeGreaterThanOrEqual(metrics.alphaUtility);
    if (Object.keys(limits).length === 0)
      expect(latencyBoundMs(env, 3)).toBeGreaterThan(0.8 * metrics.latencyMs);
  },
);
