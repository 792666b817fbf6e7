import { expect, test } from "vitest";
import type { Metrics } from "../../env/core/types.js";
import { make } from "../../env/make.js";
import { makeAgent } from "../registry.js";

test("the shipped gnn breaks nothing, beats its untrained self and the paper's method, and keeps up", async () => {
  const set = { epochMs: 1000, steps: 25, "traffic.packetKbit": 5000 };
  const env = make("BeamRevisit-v0", { set, strict: true });
  const play = async (name: string): Promise<Metrics> => {
    const agent = await makeAgent(name, env);
    let { observation } = env.reset({ seed: 0 });
    for (let step = 0; step < set.steps; step++) ({ observation } = env.step(agent.act(observation)));
    return env.metrics();
  };
  const gnn = await play("gnn");
  for (const rival of [await play("gnn-untrained"), await play("conflict-graph")]) {
    expect(gnn.revisitMs).toBeLessThan(rival.revisitMs);
    expect(gnn.handoversPerEpoch).toBeLessThan(rival.handoversPerEpoch);
  }
  expect(gnn.throughputMbps).toBeGreaterThan(0.99 * env.scenario.traffic.loadMbps);
});

test("under the reward backlog, gnn and its control leave shorter queues than fair-share", async () => {
  const set = { epochMs: 1000, steps: 6, "traffic.packetKbit": 5000 };
  const env = make("BeamRevisit-v0", { scenario: "loaded", reward: "backlog", set, strict: true });
  const backlogOf = async (name: string) => {
    const agent = await makeAgent(name, env);
    let { observation } = env.reset({ seed: 0 });
    for (let step = 0; step < set.steps; step++) ({ observation } = env.step(agent.act(observation)));
    return env.metrics().backlogMbit;
  };
  const fairMbit = await backlogOf("fair-share");
  for (const name of ["gnn", "decoder-only", "local-search"])
    expect(await backlogOf(name), name).toBeLessThan(fairMbit);
});
