// The network of agents/networks/gnn/node-network.ts in TensorFlow.js, and the loss of value learning.
import * as tf from "@tensorflow/tfjs-core";
import type { NodeNetworkLayout } from "../../agents/networks/gnn/layout.js";
import { SOFT_LIMIT } from "../../agents/networks/gnn/node-network.js";
import type { ValueBuffer } from "../rollouts/value-buffer.js";
import type { Gradient } from "../types.js";
import { constant, type Matrix, multiply, multiplyConstant, sumOverLinks, valuesOf } from "./graph-ops.js";

const softsign = (x: Matrix): Matrix => tf.div(x, tf.add(1, tf.div(tf.abs(x), SOFT_LIMIT)));

/** [nodes, outputs] from the output's rows for the inputs, and those for the hidden units. */
function outputsOf(layout: NodeNetworkLayout, buffer: ValueBuffer, [hidden, direct, deep]: Matrix[]): Matrix {
  const inputs = constant(buffer.nodeFeatures.values, layout.hidden.rows);
  const units = softsign(tf.relu(multiplyConstant(inputs, hidden)));
  const { linkFeatures } = layout.shape;
  const links = {
    owners: buffer.linkOwner.values,
    targets: buffer.linkTarget.values,
    strengths: buffer.linkFeatures.values,
    features: linkFeatures,
  };
  const sums: Matrix = layout.messagePassing
    ? softsign(sumOverLinks(units, links))
    : tf.zeros([buffer.nodeCount, linkFeatures * layout.hidden.columns]);
  return tf.add(multiplyConstant(inputs, direct), multiply(tf.concat2d([units, sums], 1), deep));
}

/**
 * Of half the mean over the nodes of precision × (Σ terms − target)². A term is proportional to e^output. With
 * `linear`, the hidden units' part stays as it is.
 */
export function valueGradient(
  layout: NodeNetworkLayout,
  weights: Float32Array,
  buffer: ValueBuffer,
  linear: boolean,
): Gradient & { loss: number } {
  const { hidden, output } = layout;
  const result = { gradient: new Float32Array(weights.length), loss: 0 };
  if (buffer.nodeCount === 0) return result;
  const directEnd = output.offset + hidden.rows * output.columns;
  const parts = [
    { start: hidden.offset, end: output.offset, columns: hidden.columns, learns: !linear },
    { start: output.offset, end: directEnd, columns: output.columns, learns: true },
    { start: directEnd, end: hidden.offset + layout.size, columns: output.columns, learns: !linear },
  ];
  tf.tidy(() => {
    const tensors = parts.map(({ start, end, columns }) => constant(weights.slice(start, end), columns));
    const lossOf = (): tf.Scalar => {
      const outputs = outputsOf(layout, buffer, tensors);
      // The terms were recorded at these weights, so the factor is 1 and only its gradient counts.
      const factors = tf.exp(tf.sub(outputs, constant(valuesOf(outputs), output.columns)));
      const terms: Matrix = tf.mul(factors, constant(buffer.terms.values, output.columns));
      const errors = tf.sub(multiply(terms, tf.ones([output.columns, 1])), constant(buffer.targets.values));
      const total = tf.sum(tf.mul(tf.square(errors), constant(buffer.precisions.values)));
      return tf.div(total, 2 * buffer.nodeCount);
    };
    const { value, grads } = tf.engine().gradients(lossOf, tensors);
    result.loss = valuesOf(value)[0];
    for (const [index, { start, learns }] of parts.entries())
      if (learns) result.gradient.set(valuesOf(grads[index]), start);
  });
  return result;
}
