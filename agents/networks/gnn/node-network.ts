// The long view: a small graph network that gives each node the costs at which a step is then solved.
// training/losses/value-loss.ts is the same network in TensorFlow.js, and a test holds them equal.
import type { NodeNetworkLayout } from "./layout.js";
import type { NodeGraph, NodeNetwork } from "./task.js";

export const SOFT_LIMIT = 3;

/** Like x near 0, and within ±3. */
const softsign = (x: number): number => x / (1 + Math.abs(x) / SOFT_LIMIT);

/**
 * With a_uv a link's feature, S(x)_u = softsign(Σ_v a_uv · x_v), side by side for each such feature:
 * h = softsign(relu([x, S(x), 1] × hidden)), and the outputs are [x, S(x), 1, h, S(h)] × output.
 * Sums, unlike attention, keep how crowded a node is.
 */
export class NeighbourSumNetwork implements NodeNetwork {
  /** [nodes, output.rows] of the latest graph. */
  rows = new Float32Array(0);
  private readonly weights: Float32Array;
  private outputs = new Float32Array(0);

  constructor(readonly layout: NodeNetworkLayout) {
    this.weights = new Float32Array(layout.size);
  }

  /** Takes its own part of all the policy's weights. */
  setWeights(weights: Float32Array): void {
    const { hidden, size } = this.layout;
    this.weights.set(weights.subarray(hidden.offset, hidden.offset + size));
  }

  forward(graph: NodeGraph): Float32Array {
    const { nodeCount } = graph;
    const { hidden, output, messagePassing, shape } = this.layout;
    const { nodeFeatures, outputs: outputCount } = shape;
    const [width, units] = [output.rows, hidden.columns];
    if (this.outputs.length < nodeCount * outputCount) {
      this.rows = new Float32Array(2 * nodeCount * width);
      this.outputs = new Float32Array(2 * nodeCount * outputCount);
    }
    const { rows, outputs } = this;
    for (let node = 0; node < nodeCount; node++) {
      for (let i = 0; i < nodeFeatures; i++) rows[node * width + i] = graph.features[node * nodeFeatures + i];
      rows[node * width + hidden.rows - 1] = 1;
    }
    if (messagePassing) this.sumNeighbours(graph, 0, nodeFeatures);
    for (let row = 0; row < nodeCount * width; row += width) {
      for (let unit = 0; unit < units; unit++) {
        const sum = this.weigh(row, hidden.rows, unit, units);
        rows[row + hidden.rows + unit] = sum > 0 ? softsign(sum) : 0;
      }
    }
    if (messagePassing) this.sumNeighbours(graph, hidden.rows, units);
    const first = output.offset - hidden.offset;
    for (let node = 0; node < nodeCount; node++) {
      for (let column = 0; column < outputCount; column++)
        outputs[node * outputCount + column] = this.weigh(node * width, width, first + column, outputCount);
    }
    return outputs;
  }

  private weigh(row: number, inputs: number, firstWeight: number, stride: number): number {
    const { rows, weights } = this;
    let sum = 0;
    for (let i = 0; i < inputs; i++) sum += rows[row + i] * weights[firstWeight + i * stride];
    return sum;
  }

  /** Writes S of `count` columns, from `first`, into the columns after them. */
  private sumNeighbours({ nodeCount, neighbours, links }: NodeGraph, first: number, count: number): void {
    const { rows } = this;
    const width = this.layout.output.rows;
    const { neighbours: fanIn, linkFeatures } = this.layout.shape;
    for (let node = 0; node < nodeCount; node++) {
      for (let feature = 0; feature < linkFeatures; feature++) {
        const out = node * width + first + (1 + feature) * count;
        for (let i = 0; i < count; i++) rows[out + i] = 0;
        for (let link = node * fanIn; link < (node + 1) * fanIn; link++) {
          if (neighbours[link] < 0) continue;
          const other = neighbours[link] * width + first;
          const strength = links[link * linkFeatures + feature];
          if (strength === 0) continue;
          for (let i = 0; i < count; i++) rows[out + i] += strength * rows[other + i];
        }
        for (let i = 0; i < count; i++) rows[out + i] = softsign(rows[out + i]);
      }
    }
  }
}
