// Where each matrix of the network lies in one flat array of weights.
import { Random } from "../../env/core/random.js";
import type { GraphShape, PriceShape } from "./features.js";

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

/** The formula is in prices.ts. */
export interface PriceLayout {
  shape: PriceShape;
  hidden: Matrix;
  output: Matrix;
  messagePassing: boolean;
  size: number;
}

export interface Layout {
  shape: GraphShape;
  input: Matrix;
  layers: AttentionLayer[];
  heads: Head[];
  /** All of the above, in the order of their offsets. */
  matrices: Matrix[];
  /** After them, in a policy that has a price network. */
  prices?: PriceLayout;
  values?: PriceLayout;
  size: number;
}

/** Without `messagePassing` a node's embedding comes from its own features alone. */
export function layoutOf(shape: GraphShape, messagePassing: boolean, withPrices = false): Layout {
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
  if (!withPrices || !shape.prices) return { shape, input, layers, heads, matrices, size };
  const priceLayout = (part: PriceShape): PriceLayout => {
    const copies = 1 + part.linkFeatures;
    const hidden = { offset: size, rows: copies * part.nodeFeatures + 1, columns: part.units };
    size += hidden.rows * hidden.columns;
    const output = { offset: size, rows: hidden.rows + copies * part.units, columns: part.outputs };
    size += output.rows * output.columns;
    return { shape: part, hidden, output, messagePassing, size: size - hidden.offset };
  };
  const prices = priceLayout(shape.prices);
  const values = shape.values && priceLayout(shape.values);
  return { shape, input, layers, heads, matrices, prices, values, size };
}

/** A linear rule for one kind of decision, by feature: of an edge's logit, and of its vote for adding an edge. */
export interface LinearRule {
  logit?: Record<number, number>;
  vote?: Record<number, number>;
}

/**
 * Normal, scaled by fan-in. Prices start at zero. The heads' outputs start small, so that the first policy is
 * close to uniform; or, given `rules`, as exactly those.
 */
export function initialWeights(
  layout: Layout,
  seed: number,
  rules: readonly LinearRule[] = [],
): Float32Array {
  const random = new Random(seed, "weights");
  const outputs = new Set(layout.heads.flatMap(({ output, skip }) => [output, skip]));
  const weights = new Float32Array(layout.size);
  const hiddens = [layout.prices, layout.values].flatMap((part) => (part ? [part.hidden] : []));
  for (const matrix of [...layout.matrices, ...hiddens]) {
    const scale = outputs.has(matrix) ? 0.2 / Math.sqrt(matrix.columns) : 1 / Math.sqrt(matrix.rows);
    for (let cell = 0; cell < matrix.rows * matrix.columns; cell++) {
      weights[matrix.offset + cell] = scale * random.normal();
    }
  }
  for (const [kind, { logit, vote }] of rules.entries()) {
    const { output, skip } = layout.heads[kind];
    weights.fill(0, output.offset, skip.offset + skip.rows * skip.columns);
    for (const [row, rule = {}] of [logit, vote].entries()) {
      for (const [feature, weight] of Object.entries(rule))
        weights[skip.offset + row * skip.columns + Number(feature)] = weight;
    }
  }
  return weights;
}
