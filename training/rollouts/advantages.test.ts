import { expect, test } from "vitest";
import { networkOf } from "../../agents/networks/registry.js";
import { rollOut } from "../algorithms/reinforce.js";
import { resolveSettings } from "../settings.js";
import { TOY_GRAPH_ENV } from "../toy-graph.fixture.js";
import { advantagesOf, normalise, returnsOf } from "./advantages.js";
import { ThreadWorker } from "./rollout-worker.js";

test("a steady reward is worth the same wherever a time limit cuts it off, and less where the problem ends", () => {
  for (const steps of [1, 2, 30]) {
    for (const value of returnsOf({ rewards: new Array(steps).fill(-2), terminated: false }, 0.9))
      expect(value).toBeCloseTo(-20, 9);
  }
  expect(returnsOf({ rewards: [1, 2, 4], terminated: true }, 0.5)).toEqual([3, 4, 4]);
  expect(returnsOf({ rewards: [1, 2, 4], terminated: false }, 0.5)).toEqual([4, 6, 8]);
});

test("advantages are returns less the mean of the samples, and equal samples teach nothing", () => {
  const ended = (...rewards: number[]) => ({ rewards, terminated: true });
  expect(advantagesOf([ended(1, 4), ended(7)], 0.5)).toEqual([[-2, 2], [2]]);
  const same = { rewards: [0.1, 0.7], terminated: false };
  expect(normalise(advantagesOf([same, same, same], 0.9).flat())).toEqual(new Array(6).fill(0));
  expect(normalise([-300, 300])).toEqual([-1, 1]);
});

test.each([
  ["the time limit", { steps: 2 }, false],
  ["the problem's own end", { steps: 100, queues: 1, stopAt: 0 }, true],
])("a worker tells its rollouts apart at %s", (_, set, terminated) => {
  const settings = resolveSettings({ env: TOY_GRAPH_ENV, set });
  const network = networkOf(TOY_GRAPH_ENV);
  const worker = new ThreadWorker(settings, network, network.load(settings.network));
  worker.runner.setWeights(network.initialWeights!(settings.network, 0));
  expect(rollOut(worker, worker.newEpisode(), 50, () => undefined).terminated).toBe(terminated);
  expect(worker.save()).toBeNull();
});
