// Differentiable operations on ragged graphs, which the WASM backend of TensorFlow.js lacks or runs slowly.
import * as tf from "@tensorflow/tfjs-core";

export type Matrix = tf.Tensor2D;

export function constant(values: Float32Array, columns = 1, rows = values.length / columns): Matrix {
  return tf.tensor2d(values, [rows, columns]);
}

export function valuesOf(tensor: tf.Tensor): Float32Array {
  return tensor.dataSync() as Float32Array;
}

function copyRows(source: Matrix, rowOf: Int32Array): Matrix {
  const [values, width] = [valuesOf(source), source.shape[1]];
  const out = new Float32Array(rowOf.length * width);
  for (let row = 0, at = 0; row < rowOf.length; row++) {
    for (let from = rowOf[row] * width, end = from + width; from < end; ) out[at++] = values[from++];
  }
  return constant(out, width, rowOf.length);
}

function addRows(source: Matrix, rowOf: Int32Array, rows: number): Matrix {
  const [values, width] = [valuesOf(source), source.shape[1]];
  const out = new Float32Array(rows * width);
  for (let row = 0, at = 0; row < rowOf.length; row++) {
    for (let to = rowOf[row] * width, end = to + width; to < end; ) out[to++] += values[at++];
  }
  return constant(out, width, rows);
}

function withGradient(x: Matrix, forward: (x: Matrix) => Matrix, backward: (dy: Matrix) => Matrix): Matrix {
  return tf.customGrad<Matrix>((input) => ({ value: forward(input as Matrix), gradFunc: backward }))(x);
}

/** Row i of the result is row `rowOf[i]` of `x`. */
export function gatherRows(x: Matrix, rowOf: Int32Array): Matrix {
  const [rows] = x.shape;
  return withGradient(
    x,
    (input) => copyRows(input, rowOf),
    (dy) => addRows(dy, rowOf, rows),
  );
}

/** Row s of the result sums the rows i of `x` with `segmentOf[i]` = s. */
export function segmentSum(x: Matrix, segmentOf: Int32Array, segments: number): Matrix {
  return withGradient(
    x,
    (input) => addRows(input, segmentOf, segments),
    (dy) => copyRows(dy, segmentOf),
  );
}

/** `strengths` is [links, features], and the others [links]. */
export interface Links {
  owners: Int32Array;
  targets: Int32Array;
  strengths: Float32Array;
  features: number;
}

/** Row u sums strength × row v of `x` over u's links to v, for each of their features side by side. */
export function sumOverLinks(x: Matrix, { owners, targets, strengths, features }: Links): Matrix {
  const [rows, width] = x.shape;
  const pass = (source: Matrix, isForward: boolean): Matrix => {
    const values = valuesOf(source);
    const out = new Float32Array(rows * width * (isForward ? features : 1));
    for (let link = 0; link < owners.length; link++) {
      for (let feature = 0; feature < features; feature++) {
        const strength = strengths[link * features + feature];
        const sum = (owners[link] * features + feature) * width;
        const part = targets[link] * width;
        const to = isForward ? sum : part;
        const from = isForward ? part : sum;
        for (let i = 0; i < width; i++) out[to + i] += strength * values[from + i];
      }
    }
    return constant(out, out.length / rows, rows);
  };
  return withGradient(
    x,
    (input) => pass(input, true),
    (dy) => pass(dy, false),
  );
}

/** x × weights. Its gradient transposes first, as the transposing product of the WASM backend is slow. */
export function multiply(x: Matrix, weights: Matrix): Matrix {
  return tf.customGrad<Matrix>((a, b, save) => {
    (save as tf.GradSaveFunc)([a as Matrix, b as Matrix]);
    return {
      value: tf.matMul(a as Matrix, b as Matrix),
      gradFunc: (dy, [left, right]) => [
        tf.matMul(dy, tf.transpose(right)),
        tf.matMul(tf.transpose(left), dy),
      ],
    };
  })(x, weights);
}

/** The same for an `x` that needs no gradient. */
export function multiplyConstant(x: Matrix, weights: Matrix): Matrix {
  return tf.customGrad<Matrix>((input, save) => {
    (save as tf.GradSaveFunc)([x]);
    return {
      value: tf.matMul(x, input as Matrix),
      gradFunc: (dy, [left]) => tf.matMul(tf.transpose(left), dy),
    };
  })(weights);
}

/** Repeats a column. Broadcasting would do, but its gradient is slow on WASM. */
export function spread(column: Matrix, width: number): Matrix {
  return withGradient(
    column,
    (input) => tf.matMul(input, tf.ones([1, width])),
    (dy) => tf.matMul(dy, tf.ones([width, 1])),
  );
}

/** log Σ exp of a column within each segment, over the rows that `mask` keeps. */
export function segmentLogSumExp(
  logits: Matrix,
  segmentOf: Int32Array,
  segments: number,
  mask?: Float32Array,
): Matrix {
  const values = valuesOf(logits);
  const highest = new Float32Array(segments).fill(-Infinity);
  for (let row = 0; row < values.length; row++) {
    if (!mask || mask[row]) highest[segmentOf[row]] = Math.max(highest[segmentOf[row]], values[row]);
  }
  const shifts = new Float32Array(values.length);
  for (let row = 0; row < values.length; row++)
    shifts[row] = !mask || mask[row] ? highest[segmentOf[row]] : Infinity;
  const sums = segmentSum(tf.exp(tf.sub(logits, constant(shifts))) as Matrix, segmentOf, segments);
  // A segment with no rows is never read; the 1 keeps its logarithm, and so the gradient, finite.
  const fillers = highest.map((value) => Number(value === -Infinity));
  const offsets = highest.map((value) => (value === -Infinity ? 0 : value));
  return tf.add(tf.log(tf.add(sums, constant(fillers))), constant(offsets));
}
