// The allocator in TensorFlow.js. It has the dense layers of all the problems' nodes as two products a round, and
// the physics between them as one operation with its own gradient.
import * as tf from "@tensorflow/tfjs-core";
import { Pass } from "../../agents/networks/allocator/pass.js";
import type { Problem } from "../../agents/networks/allocator/problem.js";
import {
  type AllocatorSizes,
  allocatorTensors,
  layerWidths,
} from "../../agents/networks/allocator/weights.js";
import type { Machine } from "../../agents/networks/fusion/machine.js";
import { cellOf, LANES } from "../../agents/networks/fusion/program.js";
import { threadMachine } from "../../agents/networks/fusion/simd-machine.js";
import { TensorLayout } from "../../agents/networks/tensors.js";
import type { Gradient } from "../types.js";

type Matrix = tf.Tensor2D;

/** The backends are quick only when neither factor is transposed. */
const product = tf.customGrad<Matrix>((...args) => {
  const [x, weights, save] = args as [Matrix, Matrix, tf.GradSaveFunc];
  save([x, weights]);
  return {
    value: tf.matMul<Matrix>(x, weights),
    gradFunc: (dy, [x, weights]) => [tf.matMul(dy, tf.transpose(weights)), tf.matMul(tf.transpose(x), dy)],
  };
});

/** Between the passes' buffers and one tensor [nodes of all passes, rows]. */
class Batch {
  constructor(
    private readonly machine: Machine,
    readonly passes: Pass[],
  ) {}

  gather(rows: number, bufferOf: (pass: Pass) => number): Matrix {
    const buffers = this.passes.map(bufferOf);
    const nodes = this.passes.reduce((sum, { places }) => sum + places, 0);
    const [values, { heap }] = [new Float32Array(nodes * rows), this.machine];
    for (let index = 0, to = 0; index < buffers.length; index++) {
      for (let place = 0; place < this.passes[index].places; place++) {
        for (let from = buffers[index] + cellOf(place, 0, rows), end = to + rows; to < end; from += LANES)
          values[to++] = heap[from];
      }
    }
    return tf.tensor2d(values, [nodes, rows]);
  }

  scatter(tensor: Matrix, use: (pass: Pass, buffer: number) => void): void {
    const [values, rows] = [tensor.dataSync(), tensor.shape[1]];
    let from = 0;
    for (const pass of this.passes) {
      const buffer = pass.buffer(rows);
      const { heap } = this.machine;
      for (let place = 0; place < pass.places; place++) {
        for (let to = buffer + cellOf(place, 0, rows), end = from + rows; from < end; to += LANES)
          heap[to] = values[from++];
      }
      use(pass, buffer);
    }
  }
}

/** The loss is minus the mean value of a beam. `weights` starts with the allocator's tensors. */
export function slotLossGradient(
  sizes: AllocatorSizes,
  weights: Float32Array,
  problems: readonly Problem[],
): Gradient & { loss: number } {
  const machine = threadMachine();
  const [features, , answers] = layerWidths(sizes);
  const layout = new TensorLayout(allocatorTensors(sizes));
  machine.clear();
  const batch = new Batch(
    machine,
    problems.map((problem) => new Pass(machine, sizes, problem, true)),
  );
  const measure = (): Matrix => batch.gather(features, (pass) => pass.measure());
  const reverseUpdate = (): Matrix => batch.gather(answers, (pass) => pass.reverseUpdate());
  // The passes carry their state and its gradient themselves, as each round follows from the one before alone.
  const physics = tf.customGrad<Matrix>((answer) => {
    batch.scatter(answer as Matrix, (pass, buffer) => pass.update(buffer));
    const gradFunc = (dy: Matrix): Matrix => {
      batch.scatter(dy, (pass, buffer) => pass.reverseMeasure(buffer));
      return reverseUpdate();
    };
    return { value: measure(), gradFunc };
  });
  const slotValue = tf.customGrad<tf.Tensor>((answer) => {
    batch.scatter(answer as Matrix, (pass, buffer) => pass.update(buffer));
    const gradFunc = (dy: tf.Tensor): Matrix => {
      for (const pass of batch.passes) pass.reverseFinish(dy.dataSync()[0] / shareOf(pass));
      return reverseUpdate();
    };
    return {
      value: tf.scalar(batch.passes.reduce((sum, pass) => sum + pass.finish() / shareOf(pass), 0)),
      gradFunc,
    };
  });
  // For each beam, so that a large system counts for no more than a small one.
  const shareOf = (pass: Pass): number => {
    const { beams, groups } = problems[batch.passes.indexOf(pass)];
    return -problems.length * beams * groups.length;
  };

  const network = (...layers: tf.Tensor[]): tf.Tensor => {
    const answerOf = (x: Matrix, round: number): Matrix =>
      product(tf.relu(product(x, layers[2 * round] as Matrix)), layers[2 * round + 1] as Matrix);
    let x = measure();
    for (let round = 0; round < sizes.rounds - 1; round++) x = physics(answerOf(x, round));
    return slotValue(answerOf(x, sizes.rounds - 1));
  };
  const result = { loss: 0, gradient: new Float32Array(weights.length) };
  tf.tidy(() => {
    const layers = layout.tensors.map(({ name, shape }) =>
      tf.tensor(layout.view(weights, name).slice(), shape),
    );
    const { value, grads } = tf.valueAndGrads(network)(layers);
    result.loss = value.dataSync()[0];
    for (const [index, { offset }] of layout.tensors.entries())
      result.gradient.set(grads[index].dataSync(), offset);
  });
  return result;
}
