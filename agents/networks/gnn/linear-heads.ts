import { addProduct } from "../fusion/plain-machine.js";
import { HEAD_OUTPUTS, type Layout } from "./layout.js";
import type { Heads } from "./network.js";

/** The heads of a network with no encoder: a linear rule on each edge's own features, rounded as the kernels round. */
export class LinearHeads implements Heads {
  features = new Float32Array(0);
  scores = new Float32Array(0);
  /** [kinds][outputs] the features whose weight is not 0. Most rules have one or two. */
  private terms: { feature: number; weight: number }[][][] = [];
  private kind = 0;

  constructor(readonly layout: Layout) {
    this.setWeights(new Float32Array(layout.size));
  }

  setWeights(weights: Float32Array): void {
    this.terms = this.layout.skips.map(({ offset, rows, columns }) =>
      Array.from({ length: rows }, (_, output) =>
        Array.from({ length: columns }, (_, feature) => ({
          feature,
          weight: weights[offset + output * columns + feature],
        })).filter(({ weight }) => weight !== 0),
      ),
    );
  }

  readsOnly(kind: number, features: readonly number[]): boolean {
    return this.terms[kind].every((terms) => terms.every(({ feature }) => features.includes(feature)));
  }

  open(kind: number, maxEdges: number): void {
    this.kind = kind;
    if (this.scores.length >= HEAD_OUTPUTS * maxEdges) return;
    this.features = new Float32Array(2 * maxEdges * Math.max(...this.layout.shape.edgeFeatures));
    this.scores = new Float32Array(2 * maxEdges * HEAD_OUTPUTS);
  }

  score(edges: number): void {
    const { features, scores } = this;
    const { columns } = this.layout.skips[this.kind];
    for (let output = 0; output < HEAD_OUTPUTS; output++) {
      const terms = this.terms[this.kind][output];
      for (let edge = 0; edge < edges; edge++) {
        let sum = 0;
        for (let at = 0; at < terms.length; at++)
          sum = addProduct(sum, terms[at].weight, features[edge * columns + terms[at].feature]);
        scores[HEAD_OUTPUTS * edge + output] = sum;
      }
    }
  }
}
