// Where each matrix of the network lies in one flat array of weights.
import { Random } from "../../../env/core/random.js";
import type { GraphShape, NodeNetworkShape } from "./features.js";

export const EMBEDDING_SIZE = 16;
export const HEAD_SIZE = 32;
export const ATTENTION_LAYERS = 2;
/** The slope of the attention scores' leaky ReLU, as in graph attention networks. */
export const ATTENTION_LEAK = 0.2;
/** Each edge gets a logit for the node head and a vote for the add-edge head. */
export const HEAD_OUTPUTS = 2;

/** Row-major. A layer's bias is its last row. */
export interface Matrix {
  name: string;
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

/** The hidden layer of one kind of decision, which reads the embeddings of an edge's nodes. */
export interface Head {
  /** [embedding + 1, hidden] for the edge's two nodes. */
  from: Matrix;
  to: Matrix;
  /** [edgeFeatures, hidden] */
  edge: Matrix;
  /** [outputs, hidden] */
  output: Matrix;
  /** The same as the layout's `skips`, which follows `output`. */
  skip: Matrix;
}

/** The formula is in node-network.ts. */
export interface NodeNetworkLayout {
  shape: NodeNetworkShape;
  hidden: Matrix;
  output: Matrix;
  messagePassing: boolean;
  size: number;
}

export interface Encoder {
  input: Matrix;
  layers: AttentionLayer[];
  heads: Head[];
}

export interface Layout {
  shape: GraphShape;
  encoder?: Encoder;
  /** [kinds] each [outputs, edgeFeatures]: a linear path from an edge's features. With no encoder, it is the whole head. */
  skips: Matrix[];
  costs?: NodeNetworkLayout;
  values?: NodeNetworkLayout;
  /** All of the above, in the order of their offsets. */
  matrices: Matrix[];
  size: number;
}

/** Each but `units` is 0 or 1. */
export type EdgeSizes = {
  encoder: number;
  /** Whether a network gives the nodes costs, and values where the shape has them. */
  costs: number;
  /** Its hidden units. */
  units: number;
  /** Without it, a node's embedding and costs come from its own features alone. */
  messagePassing: number;
};

export function layoutOf(shape: GraphShape, sizes: EdgeSizes): Layout {
  const layout: Layout = { shape, skips: [], matrices: [], size: 0 };
  const matrix = (name: string, rows: number, columns: number): Matrix => {
    const placed = { name, offset: layout.size, rows, columns };
    layout.matrices.push(placed);
    layout.size += rows * columns;
    return placed;
  };
  const skipOf = (features: number, kind: number): Matrix =>
    matrix(`head${kind}.skip`, HEAD_OUTPUTS, features);
  const messagePassing = sizes.messagePassing === 1;
  if (sizes.encoder) {
    const input = matrix("encoder.input", shape.nodeFeatures + 1, EMBEDDING_SIZE);
    const layers = Array.from(
      { length: messagePassing && shape.neighbours > 0 ? ATTENTION_LAYERS : 0 },
      (_, layer) => ({
        nodeScore: matrix(`attention${layer}.nodeScore`, EMBEDDING_SIZE, 2),
        linkScore: matrix(`attention${layer}.linkScore`, shape.linkFeatures, 1),
        update: matrix(
          `attention${layer}.update`,
          2 * EMBEDDING_SIZE + shape.linkFeatures + 1,
          EMBEDDING_SIZE,
        ),
      }),
    );
    const heads = shape.edgeFeatures.map((features, kind) => ({
      from: matrix(`head${kind}.from`, EMBEDDING_SIZE + 1, HEAD_SIZE),
      to: matrix(`head${kind}.to`, EMBEDDING_SIZE + 1, HEAD_SIZE),
      edge: matrix(`head${kind}.edge`, features, HEAD_SIZE),
      output: matrix(`head${kind}.output`, HEAD_OUTPUTS, HEAD_SIZE),
      skip: skipOf(features, kind),
    }));
    layout.encoder = { input, layers, heads };
  }
  layout.skips = layout.encoder?.heads.map(({ skip }) => skip) ?? shape.edgeFeatures.map(skipOf);
  if (!sizes.costs || !shape.costs) return layout;
  const nodeLayout = (name: string, part: NodeNetworkShape, units: number): NodeNetworkLayout => {
    const copies = 1 + part.linkFeatures;
    const hidden = matrix(`${name}.hidden`, copies * part.nodeFeatures + 1, units);
    const output = matrix(`${name}.output`, hidden.rows + copies * units, part.outputs);
    return { shape: part, hidden, output, messagePassing, size: layout.size - hidden.offset };
  };
  layout.costs = nodeLayout("costs", shape.costs, shape.values ? shape.costs.units : sizes.units);
  layout.values = shape.values && nodeLayout("values", shape.values, sizes.units);
  return layout;
}

/** The part of `weights`, which fit `from`, that `to` has. */
export function selectWeights(weights: Float32Array, from: Layout, to: Layout): Float32Array {
  const selected = new Float32Array(to.size);
  for (const { name, offset, rows, columns } of to.matrices) {
    const start = (from.matrices.find((matrix) => matrix.name === name) as Matrix).offset;
    selected.set(weights.subarray(start, start + rows * columns), offset);
  }
  return selected;
}

/** A linear rule for one kind of decision, by feature: of an edge's logit, and of its vote for adding an edge. */
export interface LinearRule {
  logit?: Record<number, number>;
  vote?: Record<number, number>;
}

/**
 * Normal, scaled by fan-in. Costs start at zero. The heads' outputs start small, so that the first policy is
 * close to uniform; or, given `rules`, as exactly those.
 */
export function initialWeights(
  shape: GraphShape,
  sizes: EdgeSizes,
  seed: number,
  rules: readonly LinearRule[] = [],
): Float32Array {
  // Drawn as if with an encoder, so that a seed gives the other parts the same start with and without one.
  const whole = layoutOf(shape, { ...sizes, encoder: 1 });
  const { heads } = whole.encoder as Encoder;
  const random = new Random(seed, "weights");
  const outputs = new Set(heads.flatMap(({ output, skip }) => [output, skip]));
  const weights = new Float32Array(whole.size);
  for (const matrix of whole.matrices) {
    if (matrix === whole.costs?.output || matrix === whole.values?.output) continue;
    const scale = outputs.has(matrix) ? 0.2 / Math.sqrt(matrix.columns) : 1 / Math.sqrt(matrix.rows);
    for (let cell = 0; cell < matrix.rows * matrix.columns; cell++) {
      weights[matrix.offset + cell] = scale * random.normal();
    }
  }
  for (const [kind, { logit, vote }] of rules.entries()) {
    const { output, skip } = heads[kind];
    weights.fill(0, output.offset, skip.offset + skip.rows * skip.columns);
    for (const [row, rule = {}] of [logit, vote].entries()) {
      for (const [feature, weight] of Object.entries(rule))
        weights[skip.offset + row * skip.columns + Number(feature)] = weight;
    }
  }
  return selectWeights(weights, whole, layoutOf(shape, sizes));
}
