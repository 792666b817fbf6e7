import { expect, test } from "vitest";
import { makeAgent } from "../../../agents/registry.js";
import { makeHopping } from "../../../env/beam-hopping/oracle.fixture.js";
import { runEpisode } from "../../episode.js";
import { backlogBound } from "./beam-hopping.js";

const COARSE = { steps: 40, slots: 20, slotMs: 200, handoverLimit: 0.08 };

async function ratios(scenario: string, set: object, seeds: number[]): Promise<number[]> {
  const env = makeHopping(scenario, { ...COARSE, ...set }, true);
  const agent = await makeAgent("pair-search", env);
  const found: number[] = [];
  for (const seed of seeds) {
    const bound = await backlogBound(env, seed);
    runEpisode(env, agent, seed, { backlogPoints: 0 });
    found.push(env.metrics().backlogMbit / bound);
  }
  return found;
}

test.each([
  ["long", {}],
  ["wide-beams", {}],
  ["long", { "sky.minElevationDeg": 50, "traffic.model": "on-off" }],
])("no episode of %s with %j betters the bound", async (scenario, set) => {
  expect(Math.min(...(await ratios(scenario, set, [0, 1, 2])))).toBeGreaterThanOrEqual(1 - 1e-9);
});

test("the bound is met by one overloaded cell, through gaps in its coverage", async () => {
  const set = { "cells.rows": 1, "cells.columns": 1, "sky.minElevationDeg": 60, "traffic.loadMbps": 900 };
  for (const ratio of await ratios("long", set, [0, 1])) expect(ratio).toBeCloseTo(1, 6);
});
