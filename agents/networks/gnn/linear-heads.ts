import { HEAD_OUTPUTS, type Layout } from "./layout.js";
import type { Heads } from "./network.js";

/** The heads of a network with no encoder: a linear rule on each edge's own features, rounded as the kernels round. */
export class LinearHeads implements Heads {
  features = new Float32Array(0);
  scores = new Float32Array(0);
  private weights: Float32Array = new Float32Array(0);
  private kind = 0;

  constructor(readonly layout: Layout) {}

  setWeights(weights: Float32Array): void {
    this.weights = weights.slice();
  }

  open(kind: number, maxEdges: number): void {
    this.kind = kind;
    if (this.scores.length >= HEAD_OUTPUTS * maxEdges) return;
    this.features = new Float32Array(2 * maxEdges * Math.max(...this.layout.shape.edgeFeatures));
    this.scores = new Float32Array(2 * maxEdges * HEAD_OUTPUTS);
  }

  score(edges: number): void {
    const { features, weights, scores } = this;
    const { offset, columns } = this.layout.skips[this.kind];
    scores.fill(0, 0, HEAD_OUTPUTS * edges);
    for (let output = 0; output < HEAD_OUTPUTS; output++) {
      for (let column = 0; column < columns; column++) {
        const weight = weights[offset + output * columns + column];
        for (let edge = 0; weight !== 0 && edge < edges; edge++)
          scores[HEAD_OUTPUTS * edge + output] += Math.fround(weight * features[edge * columns + column]);
      }
    }
  }
}
