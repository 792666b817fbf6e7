import { expect, test } from "vitest";
import { make } from "../../../env/make.js";
import type { NodeNetwork } from "../../networks/gnn/task.js";
import { Allocation } from "../solver/allocation.js";
import { PowerControl } from "../solver/power.js";
import { Slot } from "../solver/slot.js";
import { TRUST } from "../tuned.js";
import { NodeCosts } from "./node-costs.js";
import { VALUE_NEIGHBOURS, Values } from "./values.js";

/** A slot in which queues of several sizes wait. */
function opened(set: object = {}) {
  const env = make("BeamFrequency-v0", { scenario: "loaded", set: { "traffic.loadMbps": 40_000, ...set } });
  let { observation } = env.reset({ seed: 4 });
  for (let step = 0; step < 8; step++) ({ observation } = env.step(env.actionSpace.zeros()));
  const slot = new Slot(env);
  slot.open(observation);
  return { slot, values: new Values(env, slot) };
}

const network = (outputs: number, outputOf: (cell: number) => number): NodeNetwork => ({
  forward: ({ nodeCount }) => Float32Array.from({ length: nodeCount * outputs }, (_, cell) => outputOf(cell)),
});
const valueNetwork = network(3, Math.sin);

test("a queue's cost is the integral of the marginal costs that value learning is shown", () => {
  const { slot, values } = opened();
  values.estimate(valueNetwork);
  const power = new PowerControl(new Allocation(slot));
  power.allocation.clear();
  const [user] = values.users;
  const [whole, cost, parts] = [slot.queueNats[user], values.queueCost[0], 400];
  let integral = 0;
  for (let part = 0; part < parts; part++) {
    slot.queueNats[user] = (whole * (part + 0.5)) / parts;
    const { terms, costs } = values.marginsAfter(power);
    integral += ((costs.holdingCost + terms[0] + terms[1] + terms[2]) * whole) / slot.packetNats / parts;
  }
  expect(whole).toBeGreaterThan(2 * slot.packetNats);
  expect(integral / cost).toBeCloseTo(1, 4);
});

test("a user is linked to those whose beams would disturb it most", () => {
  const { slot, values } = opened({ "users.clusters": 1, "users.clusteredShare": 1 });
  values.estimate(valueNetwork);
  const { users, neighbours } = values;
  const heard = (node: number) => slot.coupling.between(users[0], users[node]);
  const strongest = [...users.keys()]
    .slice(1)
    .map(heard)
    .sort((a, b) => b - a);
  const linked = [...neighbours.subarray(0, VALUE_NEIGHBOURS)].map(heard).sort((a, b) => b - a);
  expect(strongest.length).toBeGreaterThan(VALUE_NEIGHBOURS);
  expect(linked).toEqual(strongest.slice(0, VALUE_NEIGHBOURS));
});

test.each([
  ["blend the learned and the tuned weights", {}, TRUST.latency],
  ["are the tuned weights where the beams bind", { "traffic.loadMbps": 130_000 }, 0],
])("uncorrected costs %s", (_, set, trust) => {
  const { slot, values } = opened(set);
  const tuned = slot.packetWeight.slice();
  slot.observation.headWaitMs.fill(0);
  new NodeCosts(slot, values, false).apply(
    valueNetwork,
    network(5, () => 0),
  );
  // Emptying a queue is worth the blend, however that is split between the packets and the bonus.
  const ratios = values.users.map((user, node) => {
    const packets = slot.queueNats[user] / slot.packetNats;
    const blend = (values.queueCost[node] / packets) ** trust * tuned[user] ** (1 - trust);
    return slot.value(user, Infinity) / packets / blend;
  });
  expect(Math.max(...values.users.map((user) => slot.emptyingBonus[user]))).toBeGreaterThan(0);
  expect(Math.max(...ratios) / Math.min(...ratios)).toBeCloseTo(1, 9);
});
