// Where each matrix of the network lies in one flat array of weights.
import { Random } from "../../env/core/random.js";
import type { GraphShape } from "./features.js";

export const EMBEDDING_SIZE = 16;
export const HEAD_SIZE = 32;
export const ATTENTION_LAYERS = 2;
/** The slope of the attention scores' leaky ReLU, as in graph attention networks. */
export const ATTENTION_LEAK = 0.2;
/** Each edge gets a logit for the node head and a vote for the add-edge head. */
export const HEAD_OUTPUTS = 2;

/** Row-major. A layer's bias is its last row. */
export interface Matrix {
  offset: number;
  rows: number;
  columns: number;
}

export interface AttentionLayer {
  /** [embedding, 2] a node's part in the score when it attends, and when it is attended to. */
  nodeScore: Matrix;
  /** [linkFeatures, 1] */
  linkScore: Matrix;
  /** [own embedding, attended embeddings, attended links, 1] to the change of the embedding. */
  update: Matrix;
}

export interface Head {
  /** [embedding + 1, hidden] for the edge's two nodes. */
  from: Matrix;
  to: Matrix;
  /** [edgeFeatures, hidden] */
  edge: Matrix;
  /** [outputs, hidden] */
  output: Matrix;
  /** [outputs, edgeFeatures] a linear path past the hidden layer. */
  skip: Matrix;
}

export interface Layout {
  shape: GraphShape;
  input: Matrix;
  layers: AttentionLayer[];
  heads: Head[];
  /** All of the above, in the order of their offsets. */
  matrices: Matrix[];
  size: number;
}

/** Without `messagePassing` a node's embedding comes from its own features alone. */
export function layoutOf(shape: GraphShape, messagePassing: boolean): Layout {
  const matrices: Matrix[] = [];
  let size = 0;
  const matrix = (rows: number, columns: number): Matrix => {
    const placed = { offset: size, rows, columns };
    matrices.push(placed);
    size += rows * columns;
    return placed;
  };
  const hasLinks = messagePassing && shape.neighbours > 0;
  const input = matrix(shape.nodeFeatures + 1, EMBEDDING_SIZE);
  const layers = Array.from({ length: hasLinks ? ATTENTION_LAYERS : 0 }, () => ({
    nodeScore: matrix(EMBEDDING_SIZE, 2),
    linkScore: matrix(shape.linkFeatures, 1),
    update: matrix(2 * EMBEDDING_SIZE + shape.linkFeatures + 1, EMBEDDING_SIZE),
  }));
  const heads = shape.edgeFeatures.map((features) => ({
    from: matrix(EMBEDDING_SIZE + 1, HEAD_SIZE),
    to: matrix(EMBEDDING_SIZE + 1, HEAD_SIZE),
    edge: matrix(features, HEAD_SIZE),
    output: matrix(HEAD_OUTPUTS, HEAD_SIZE),
    skip: matrix(HEAD_OUTPUTS, features),
  }));
  return { shape, input, layers, heads, matrices, size };
}

/** Normal, scaled by fan-in. The outputs start small, so that the first policy is close to uniform. */
export function initialWeights(layout: Layout, seed: number): Float32Array {
  const random = new Random(seed, "weights");
  const outputs = new Set(layout.heads.flatMap(({ output, skip }) => [output, skip]));
  const weights = new Float32Array(layout.size);
  for (const matrix of layout.matrices) {
    const scale = outputs.has(matrix) ? 0.2 / Math.sqrt(matrix.columns) : 1 / Math.sqrt(matrix.rows);
    for (let cell = 0; cell < matrix.rows * matrix.columns; cell++) {
      weights[matrix.offset + cell] = scale * random.normal();
    }
  }
  return weights;
}
