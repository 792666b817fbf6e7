import { beforeAll, expect, test } from "vitest";
import { layoutOf } from "../../agents/networks/gnn/layout.js";
import { NeighbourSumNetwork } from "../../agents/networks/gnn/node-network.js";
import { Random } from "../../env/core/random.js";
import { useBackend } from "../backend.js";
import { ValueBuffer } from "../rollouts/value-buffer.js";
import { valueGradient } from "./value-loss.js";

const NODES = 6;
const values = { nodeFeatures: 2, neighbours: 2, linkFeatures: 2, units: 3, outputs: 2 };
const shape = {
  nodeFeatures: 1,
  neighbours: 0,
  linkFeatures: 0,
  edgeFeatures: [1],
  costs: { version: 1, ...values },
  values,
};
const costs = { holdingCost: 1, expiryCost: 0, discount: 0.9 };

function recorded(messagePassing: boolean) {
  const random = new Random(0, "test");
  const draw = (length: number, scale = 1) => Float32Array.from({ length }, () => scale * random.normal());
  const layout = layoutOf(shape, { encoder: 1, costs: 1, units: 3, messagePassing: Number(messagePassing) });
  const weights = draw(layout.size, 0.3);
  const network = new NeighbourSumNetwork(layout.values!);
  const graphs = [0, 1, 2].map(() => ({
    nodeCount: NODES,
    features: draw(2 * NODES),
    neighbours: Int32Array.from({ length: 2 * NODES }, () => random.integer(NODES + 1) - 1),
    links: draw(4 * NODES),
  }));
  const termsOf = (graph: (typeof graphs)[0]) =>
    network
      .forward(graph)
      .slice(0, 2 * NODES)
      .map(Math.exp);
  const buffer = new ValueBuffer(network);
  network.setWeights(weights);
  for (const graph of graphs) {
    const emptyingPrices = draw(NODES).map((price) => (price > 0 ? price : Number.NaN));
    const queues = [...emptyingPrices.keys()];
    buffer.addStep({
      graph,
      queues,
      terms: termsOf(graph),
      emptyingPrices,
      expires: new Uint8Array(NODES),
      costs,
    });
  }
  buffer.closeSteps();
  const actingLoss = (at: Float32Array) => {
    network.setWeights(at);
    const terms = graphs.flatMap((graph) => [...termsOf(graph)]);
    const errors = [...buffer.targets.values].map(
      (target, node) => terms[2 * node] + terms[2 * node + 1] - target,
    );
    return (
      errors.reduce((sum, error, node) => sum + buffer.precisions.values[node] * error ** 2, 0) /
      (2 * errors.length)
    );
  };
  return { layout: layout.values!, weights, buffer, actingLoss };
}

beforeAll(() => useBackend("wasm"));

test.each([true, false])("the gradient is that of the network that acts, message passing %s", (passes) => {
  const { layout, weights, buffer, actingLoss } = recorded(passes);
  const { gradient, loss } = valueGradient(layout, weights, buffer, false);
  expect(loss).toBeCloseTo(actingLoss(weights), 5);
  const slopes = [...weights.keys()].slice(layout.hidden.offset).map((index) => {
    const [above, below] = [1e-3, -1e-3].map((by) =>
      actingLoss(weights.map((w, at) => (at === index ? w + by : w))),
    );
    return (above - below) / 2e-3;
  });
  expect(Math.max(...slopes.map(Math.abs))).toBeGreaterThan(0.05);
  expect([...gradient.slice(layout.hidden.offset)]).toEqual(slopes.map((slope) => expect.closeTo(slope, 3)));
  expect(gradient.slice(0, layout.hidden.offset).every((slope) => slope === 0)).toBe(true);
});

test("linear values move only the weights from the inputs to the outputs", () => {
  const { layout, weights, buffer } = recorded(true);
  const { gradient } = valueGradient(layout, weights, buffer, true);
  const moved = [...gradient.keys()].filter((index) => gradient[index] !== 0);
  expect(moved).toEqual(Array.from({ length: 2 * layout.hidden.rows }, (_, at) => layout.output.offset + at));
});
