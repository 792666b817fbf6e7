// The network of agents/networks/gnn/network.ts in TensorFlow.js, over a whole buffer at once, and its loss.
import * as tf from "@tensorflow/tfjs-core";
import {
  ATTENTION_LEAK,
  EMBEDDING_SIZE,
  type Encoder,
  type Head,
  type Layout,
  type Matrix as Placement,
} from "../../agents/networks/gnn/layout.js";
import type { DecisionBuffer, RolloutBuffer } from "../rollouts/buffer.js";
import type { Gradient } from "../types.js";
import {
  constant,
  gatherRows,
  type Matrix,
  multiply,
  multiplyConstant,
  segmentLogSumExp,
  segmentSum,
  spread,
  valuesOf,
} from "./graph-ops.js";

type Parameters = (placement: Placement) => Matrix;

const withOnes = (...parts: Matrix[]): Matrix => tf.concat2d([...parts, tf.ones([parts[0].shape[0], 1])], 1);
const column = (matrix: Matrix, index: number): Matrix => tf.slice2d(matrix, [0, index], [-1, 1]);

/** [nodes, embedding + 1] with a last column of ones, for the heads' biases. */
function embed(layout: Layout, parameters: Parameters, buffer: RolloutBuffer): Matrix {
  const { nodeFeatures, linkFeatures } = layout.shape;
  const { nodeCount } = buffer;
  const { input, layers } = layout.encoder as Encoder;
  const [owner, target] = [buffer.linkOwner.values, buffer.linkTarget.values];
  const features = withOnes(constant(buffer.nodeFeatures.values, nodeFeatures));
  let embeddings = tf.relu(multiplyConstant(features, parameters(input)));
  const links = constant(buffer.linkFeatures.values, linkFeatures, owner.length);
  for (const layer of layers) {
    let messages: Matrix = tf.zeros([nodeCount, EMBEDDING_SIZE + linkFeatures]);
    if (owner.length > 0) {
      const roles = multiply(embeddings, parameters(layer.nodeScore));
      let scores: Matrix = tf.add(gatherRows(column(roles, 0), owner), gatherRows(column(roles, 1), target));
      let attended = gatherRows(embeddings, target);
      if (linkFeatures > 0) {
        scores = tf.add(scores, multiplyConstant(links, parameters(layer.linkScore)));
        attended = tf.concat2d([attended, links], 1);
      }
      scores = tf.leakyRelu(scores, ATTENTION_LEAK);
      const attention: Matrix = tf.exp(
        tf.sub(scores, gatherRows(segmentLogSumExp(scores, owner, nodeCount), owner)),
      );
      messages = segmentSum(tf.mul(attended, spread(attention, attended.shape[1])), owner, nodeCount);
    }
    embeddings = tf.add(
      embeddings,
      tf.relu(multiply(withOnes(embeddings, messages), parameters(layer.update))),
    );
  }
  return withOnes(embeddings);
}

/** [edges, 2] */
function scoreEdges(head: Head, parameters: Parameters, embeddings: Matrix, buffer: DecisionBuffer): Matrix {
  const features = constant(buffer.features.values, head.edge.rows);
  const hidden = tf.addN([
    gatherRows(multiply(embeddings, parameters(head.from)), buffer.from.values),
    gatherRows(multiply(embeddings, parameters(head.to)), buffer.to.values),
    multiplyConstant(features, parameters(head.edge)),
  ]);
  return tf.add(
    multiply(tf.relu(hidden), tf.transpose(parameters(head.output))),
    multiplyConstant(features, tf.transpose(parameters(head.skip))),
  );
}

/** Both [decisions, 1]. */
function judge(scores: Matrix, buffer: DecisionBuffer): { logProbability: Matrix; entropy: Matrix } {
  const [decisionOf, signs] = [buffer.decisionOf.values, buffer.addSign.values];
  const sumByDecision = (x: Matrix): Matrix => segmentSum(x, decisionOf, signs.length);
  const logits = column(scores, 0);
  const logTotal = segmentLogSumExp(logits, decisionOf, signs.length);
  const logTargets = segmentLogSumExp(logits, decisionOf, signs.length, buffer.isTarget.values);
  const logShares: Matrix = tf.sub(logits, gatherRows(logTotal, decisionOf));
  const shares = tf.exp(logShares);
  const addLogit = sumByDecision(tf.mul(shares, column(scores, 1)));
  const asked = constant(signs.map(Math.abs));
  const logAnswer = tf.mul(asked, tf.neg(tf.softplus(tf.neg(tf.mul(addLogit, constant(signs))))));
  const addEntropy = tf.sub(tf.softplus(addLogit), tf.mul(addLogit, tf.sigmoid(addLogit)));
  return {
    logProbability: tf.add(tf.sub(logTargets, logTotal), logAnswer),
    entropy: tf.sub(tf.mul(asked, addEntropy), sumByDecision(tf.mul(shares, logShares))),
  };
}

function tensorsOf(layout: Layout, weights: Float32Array): { placements: Placement[]; tensors: Matrix[] } {
  const end = layout.costs?.hidden.offset ?? layout.size;
  const placements = layout.matrices.filter(
    ({ offset, rows, columns }) => offset < end && rows * columns > 0,
  );
  const tensors = placements.map(({ offset, rows, columns }) =>
    constant(weights.slice(offset, offset + rows * columns), columns),
  );
  return { placements, tensors };
}

/** Each kind's [edges, 2] scores, for comparing with the network that acts. */
export function scoresOf(layout: Layout, weights: Float32Array, buffer: RolloutBuffer): Float32Array[] {
  let scores: Float32Array[] = [];
  tf.tidy(() => {
    const { placements, tensors } = tensorsOf(layout, weights);
    const parameters: Parameters = (placement) => tensors[placements.indexOf(placement)];
    const embeddings = embed(layout, parameters, buffer);
    scores = (layout.encoder as Encoder).heads.map((head, kind) =>
      valuesOf(scoreEdges(head, parameters, embeddings, buffer.kinds[kind])),
    );
  });
  return scores;
}

/**
 * The mean over decisions of -(its step's weight) × log-probability - entropyBonus × entropy. Weights of 1
 * make it imitation; advantages make it the policy gradient.
 */
export function lossGradient(
  layout: Layout,
  weights: Float32Array,
  buffer: RolloutBuffer,
  stepWeights: ArrayLike<number>,
  entropyBonus: number,
): Required<Gradient> {
  const decisions = buffer.kinds.reduce((sum, { addSign }) => sum + addSign.length, 0);
  const result = { gradient: new Float32Array(layout.size), loss: 0, entropy: 0 };
  if (decisions === 0) return result;
  tf.tidy(() => {
    const { placements, tensors } = tensorsOf(layout, weights);
    const lossOf = (...inputs: tf.Tensor[]): tf.Scalar => {
      const parameters: Parameters = (placement) => inputs[placements.indexOf(placement)] as Matrix;
      const embeddings = embed(layout, parameters, buffer);
      const terms = (layout.encoder as Encoder).heads.flatMap((head, kind) => {
        const recorded = buffer.kinds[kind];
        if (recorded.addSign.length === 0) return [];
        const { logProbability, entropy } = judge(
          scoreEdges(head, parameters, embeddings, recorded),
          recorded,
        );
        const decisionWeights = constant(
          Float32Array.from(recorded.stepOf.values, (step) => stepWeights[step]),
        );
        const totalEntropy = tf.sum(entropy);
        result.entropy += valuesOf(totalEntropy)[0] / decisions;
        return [tf.add(tf.sum(tf.mul(logProbability, decisionWeights)), tf.mul(totalEntropy, entropyBonus))];
      });
      return tf.mul(tf.addN(terms), -1 / decisions);
    };
    // Unlike tf.valueAndGrads, the engine allows weights that this buffer never reaches.
    const { value, grads } = tf.engine().gradients(() => lossOf(...tensors), tensors);
    result.loss = valuesOf(value)[0];
    for (const [index, gradient] of grads.entries()) {
      if (gradient) result.gradient.set(valuesOf(gradient), placements[index].offset);
    }
  });
  return result;
}
