import { expect, test } from "vitest";
import { makeHopping } from "../../env/beam-hopping/oracle.fixture.js";
import type { Metrics } from "../../env/core/types.js";
import { evaluate } from "../../eval/evaluate.js";
import { hasShared, sharedPath } from "../../shared.fixture.js";
import { makeAgent } from "../registry.js";

const data = (path: string): string => sharedPath(`data/${path}`);

/** The environment is strict, so a violation throws. */
async function play(name: string, set: Record<string, unknown>): Promise<Metrics> {
  const env = makeHopping("paper", set, true);
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed: 0 });
  agent.reset?.(0);
  for (let epoch = 0; epoch < env.scenario.steps; epoch++)
    observation = env.step(agent.act(observation)).observation;
  return env.metrics();
}

test("lyapunov keeps every cell within the handover limit over the paper's 20,000 epochs", async () => {
  const { worstCellHandoversPerEpoch } = await play("lyapunov", { steps: 20_000 });
  expect(worstCellHandoversPerEpoch).toBeGreaterThan(0);
  expect(worstCellHandoversPerEpoch).toBeLessThanOrEqual(0.004);
}, 600_000);

test.skipIf(!hasShared)(
  "on Starlink over real cities, gnn has less backlog than lyapunov within the handover limit",
  async () => {
    const set = {
      steps: 1000,
      "constellation.file": data("elements/starlink-2026-05.tle"),
      "users.file": data("ground/cities-natural-earth.csv"),
      "area.centre": { latDeg: 51, lonDeg: 5 },
    };
    const [gnn, lyapunov] = [await play("gnn", set), await play("lyapunov", set)];
    expect(gnn.backlogMbit).toBeLessThan(lyapunov.backlogMbit);
    expect(gnn.worstCellHandoversPerEpoch).toBeLessThanOrEqual(0.004);
  },
  600_000,
);

test("with wide beams, the shipped gnn leaves a tenth less backlog than pair-search", async () => {
  const agents = ["gnn", "pair-search"];
  const { results } = await evaluate({
    env: "BeamHopping-v0",
    scenario: "wide-beams",
    agents,
    seed: 1000,
    episodes: 12,
  });
  const [gnn, search] = results.map(({ metrics }) => metrics.backlogMbit.mean);
  expect(gnn).toBeLessThan(0.9 * search);
}, 120_000);
