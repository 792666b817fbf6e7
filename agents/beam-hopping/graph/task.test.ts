import { expect, it } from "vitest";
import { makeHopping } from "../../../env/beam-hopping/oracle.fixture.js";
import type { Metrics } from "../../../env/core/types.js";
import { makeAgent } from "../../registry.js";
import { chooseByRule } from "../solver/candidates.js";
import { SeatChoices } from "../solver/seat-choices.js";
import { SlotChoices } from "../solver/slot-choices.js";

const COARSE = { slots: 10, slotMs: 200, "sky.refreshMs": 4000, "sharing.clustersPerCell": 2 };

/** The environment is strict, so a violation throws. */
async function play(name: string, scenario: string): Promise<Metrics> {
  const env = makeHopping(scenario, { ...COARSE, steps: 25 }, true);
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed: 3 });
  for (let epoch = 0; epoch < 25; epoch++) observation = env.step(agent.act(observation)).observation;
  return env.metrics();
}

it.each(["paper", "paper-sharing"])(
  "the shipped gnn halves the backlog of gnn-untrained on %s",
  async (scenario) => {
    const [trained, untrained] = [await play("gnn", scenario), await play("gnn-untrained", scenario)];
    expect(trained.backlogMbit).toBeLessThan(untrained.backlogMbit / 2);
  },
);

it("a policy that takes every candidate move still keeps the handover limit", () => {
  const [steps, handoverLimit] = [200, 0.05];
  const env = makeHopping("paper", { steps, handoverLimit, slots: 1, slotMs: 1000, "cells.rows": 1 }, true);
  let { observation } = env.reset({ seed: 0 });
  for (let epoch = 0; epoch < steps; epoch++) {
    const seat = new SeatChoices(env, observation).decide(() => 0);
    observation = env.step(new SlotChoices(env, observation, seat, chooseByRule).decide()).observation;
  }
  expect(env.metrics().worstCellHandoversPerEpoch).toBeLessThanOrEqual(handoverLimit);
  expect(env.metrics().worstCellHandoversPerEpoch).toBeGreaterThan(handoverLimit / 2);
});

it("a cell that fills a whole beam leaves its satellite's other beams to other cells", () => {
  const env = makeHopping("paper", { demand: [100, ...new Array(19).fill(4)], "traffic.loadMbps": 13_000 });
  const { observation } = env.reset({ seed: 0 });
  observation.elevationDeg.fill(50);
  observation.slotMbit.fill(0.815);
  const seat = new SeatChoices(env, observation).decide(chooseByRule);
  // Each of the 19 brings 0.36 of a beam: at most 11 fit on the other satellite.
  expect(seat.filter((at) => at === seat[0]).length).toBeGreaterThanOrEqual(1 + 8);
});
