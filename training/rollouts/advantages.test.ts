import { expect, test } from "vitest";
import { createPlainKernels } from "../../agents/gnn/kernels.js";
import { initialWeights, layoutOf } from "../../agents/gnn/layout.js";
import { Network } from "../../agents/gnn/network.js";
import { resolveSettings } from "../settings.js";
import { TOY_GRAPH_ENV, toyGraph } from "../toy-graph.fixture.js";
import { rollOut } from "../update.js";
import { advantagesOf, normalise, returnsOf } from "./advantages.js";
import { Lane } from "./lane.js";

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
])("a lane tells its rollouts apart at %s", (_, set, terminated) => {
  const settings = resolveSettings({ env: TOY_GRAPH_ENV, set, recipe: { horizonSteps: 50 } });
  const layout = layoutOf(toyGraph.shape, true);
  const weights = initialWeights(layout, 0);
  const lane = new Lane(settings, toyGraph, new Network(layout, createPlainKernels(), weights));
  lane.load(null, 0);
  expect(rollOut(lane, lane.currentEpisode()).terminated).toBe(terminated);
  expect(lane.save()).toBeNull();
});
