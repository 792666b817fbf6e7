import { expect, test } from "vitest";
import { Random } from "../../../env/core/random.js";
import { initialWeights, layoutOf, type Matrix } from "./layout.js";
import { NeighbourSumNetwork } from "./node-network.js";

const NODES = 5;
const costs = { version: 1, nodeFeatures: 3, neighbours: 2, linkFeatures: 2, units: 6, outputs: 2 };
const shape = { nodeFeatures: 1, neighbours: 0, linkFeatures: 0, edgeFeatures: [1], costs };
const sizes = { encoder: 1, costs: 1, units: 6, messagePassing: 1 };
const random = new Random(0, "costs");
const draw = (length: number) => Float32Array.from({ length }, () => random.normal());
const graph = {
  nodeCount: NODES,
  features: draw(3 * NODES),
  neighbours: Int32Array.of(1, 4, 0, -1, -1, -1, 2, 0, 3, 1),
  links: draw(4 * NODES),
};

function evaluated(messagePassing: boolean, weightsOf: (layout: any) => Float32Array) {
  const layout = layoutOf(shape, { ...sizes, messagePassing: Number(messagePassing) });
  const weights = weightsOf(layout);
  const network = new NeighbourSumNetwork(layout.costs!);
  network.setWeights(weights);
  return { layout: layout.costs!, weights, found: [...network.forward(graph).subarray(0, 2 * NODES)] };
}

test("costs start at zero, and leave the other initial weights as they are", () => {
  const { found, weights } = evaluated(true, () => initialWeights(shape, sizes, 3));
  expect(found).toEqual(new Array(2 * NODES).fill(0));
  const without = initialWeights(shape, { ...sizes, costs: 0 }, 3);
  expect(weights.slice(0, without.length)).toEqual(without);
});

test.each([true, false])("costs follow their formula in dense matrices, message passing %s", (passes) => {
  const { layout, weights, found } = evaluated(passes, ({ size }) => draw(size));
  const rowsOf = (values: Float32Array, { offset, rows, columns }: Matrix) =>
    Array.from({ length: rows }, (_, row) => [...values.slice(offset + row * columns).slice(0, columns)]);
  const times = (a: number[][], b: number[][]) =>
    a.map((row) => b[0].map((_, column) => row.reduce((sum, x, i) => sum + x * b[i][column], 0)));
  const soft = (a: number[][], floor = -Infinity) =>
    a.map((row) => row.map((x) => Math.max(floor, (3 * x) / (3 + Math.abs(x)))));
  const adjacencies = [0, 1].map((feature) => {
    const adjacency = Array.from({ length: NODES }, () => new Array(NODES).fill(0));
    for (const [link, other] of graph.neighbours.entries())
      if (passes && other >= 0) adjacency[link >> 1][other] = graph.links[2 * link + feature];
    return adjacency;
  });
  const withSums = (a: number[][]) =>
    a.map((row, node) => [...row, ...adjacencies.flatMap((adjacency) => soft(times(adjacency, a))[node])]);
  const inputs = withSums(rowsOf(graph.features, { offset: 0, rows: NODES, columns: 3 })).map((row) => [
    ...row,
    1,
  ]);
  const h = soft(times(inputs, rowsOf(weights, layout.hidden)), 0);
  const all = withSums(h).map((row, node) => [...inputs[node], ...row]);
  const expected = times(all, rowsOf(weights, layout.output)).flat();
  expect(found).toEqual(expected.map((value) => expect.closeTo(value, 4)));
});
