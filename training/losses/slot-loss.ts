// The allocator in TensorFlow.js. It has the dense layers of all the problems' nodes as two products a round, and
// the physics between them as one operation with its own gradient.
import * as tf from "@tensorflow/tfjs-core";
import { runRounds } from "../../agents/networks/allocator/allocate.js";
import { type Choice, Pass } from "../../agents/networks/allocator/pass.js";
import type { Problem } from "../../agents/networks/allocator/problem.js";
import {
  type AllocatorSizes,
  allocatorTensors,
  layerWidths,
} from "../../agents/networks/allocator/weights.js";
import type { Machine } from "../../agents/networks/fusion/machine.js";
import { LANES } from "../../agents/networks/fusion/program.js";
import { threadMachine } from "../../agents/networks/fusion/simd-machine.js";
import { TensorLayout } from "../../agents/networks/tensors.js";
import type { Random } from "../../env/core/random.js";
import type { Gradient } from "../types.js";
import { choiceGradient } from "./choice-gradient.js";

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

/** From a buffer of each pass to one tensor [nodes of all passes, rows]. */
function gather({ heap }: Machine, passes: Pass[], buffers: number[], rows: number): Matrix {
  const nodes = passes.reduce((sum, { subgraph }) => sum + subgraph.places, 0);
  const values = new Float32Array(nodes * rows);
  for (let index = 0, to = 0; index < passes.length; index++) {
    const { places } = passes[index].subgraph;
    for (let from = buffers[index], end = from + places * rows; from < end; to += (LANES - 1) * rows) {
      for (let row = 0; row < rows; row++, to++, from += LANES) {
        values[to] = heap[from];
        values[to + rows] = heap[from + 1];
        values[to + 2 * rows] = heap[from + 2];
        values[to + 3 * rows] = heap[from + 3];
      }
    }
  }
  return tf.tensor2d(values, [nodes, rows]);
}

/** The way back. */
function scatter({ heap }: Machine, passes: Pass[], buffers: number[], tensor: tf.Tensor): void {
  const values = tensor.dataSync() as Float32Array;
  const rows = tensor.shape[1] as number;
  for (let index = 0, from = 0; index < passes.length; index++) {
    const { places } = passes[index].subgraph;
    for (let to = buffers[index], end = to + places * rows; to < end; from += (LANES - 1) * rows) {
      for (let row = 0; row < rows; row++, from++, to += LANES) {
        heap[to] = values[from];
        heap[to + 1] = values[from + rows];
        heap[to + 2] = values[from + 2 * rows];
        heap[to + 3] = values[from + 3 * rows];
      }
    }
  }
}

/** The loss is minus the mean value of a beam. `weights` starts with the allocator's tensors. */
export function slotLossGradient(
  sizes: AllocatorSizes,
  weights: Float32Array,
  problems: readonly Problem[],
  { swaps, throughChoice, random }: { swaps: number; throughChoice: number; random: Random },
): Gradient & { loss: number } {
  const machine = threadMachine();
  const [features, , answers] = layerWidths(sizes);
  const layout = new TensorLayout(allocatorTensors(sizes));
  machine.clear();
  const passes = problems.map((problem) => new Pass(machine, sizes, problem, true));
  // For each beam, so that a large system counts for no more than a small one.
  const shares = problems.map(({ beams, groups }) => -1 / (problems.length * beams * groups.length));
  const layersInHeap = machine.store(weights);
  let toScores: number[][][] = [];
  let answerBuffers: number[] = [];

  function measure(): Matrix {
    const rounds = passes.map((pass) => pass.measure());
    answerBuffers = rounds.map(({ answer }) => answer);
    return gather(
      machine,
      passes,
      rounds.map((round) => round.features),
      features,
    );
  }
  function update(answer: unknown): void {
    scatter(machine, passes, answerBuffers, answer as Matrix);
    for (const pass of passes) pass.update();
  }
  function reverseUpdate(): Matrix {
    const buffers = passes.map((pass) => pass.reverseUpdate());
    return gather(machine, passes, buffers, answers);
  }
  /** [satellites][nodes by rank] the gradient of a slot's value at the scores by which it gave out the beams. */
  function scoreGradient(pass: Pass, value: number): number[][] {
    const { problem, choice } = pass;
    const { nodes, scores } = choice as Choice;
    const chosen = nodes.map((own) => own.slice(0, problem.beams));
    return scores.map((own, group) =>
      choiceGradient(own, problem.beams, swaps, random, (leaving, entering) =>
        machine.temporarily(() => {
          const from = {
            pass,
            chosen: chosen.with(group, chosen[group].with(leaving, nodes[group][entering])),
          };
          return (
            runRounds(machine, sizes, layersInHeap, new Pass(machine, sizes, problem, false, from)) - value
          );
        }),
      ),
    );
  }
  // The passes carry their state and its gradient themselves, as each round follows from the one before alone.
  const physics = tf.customGrad<Matrix>((answer) => {
    update(answer);
    const gradFunc = (dy: Matrix): Matrix => {
      const buffers = passes.map(({ subgraph }) => subgraph.buffer(features));
      scatter(machine, passes, buffers, dy);
      for (const [index, pass] of passes.entries())
        pass.reverseMeasure(buffers[index], toScores[index], throughChoice);
      return reverseUpdate();
    };
    return { value: measure(), gradFunc };
  });
  const slotLoss = tf.customGrad<tf.Tensor>((answer) => {
    update(answer);
    const values = passes.map((pass) => pass.finish());
    const gradFunc = (dy: tf.Tensor): Matrix => {
      const factors = shares.map((share) => share * dy.dataSync()[0]);
      toScores = passes.map((pass, at) =>
        scoreGradient(pass, values[at]).map((own) => own.map((slope) => factors[at] * slope)),
      );
      for (const [at, pass] of passes.entries()) pass.reverseFinish(factors[at]);
      return reverseUpdate();
    };
    return { value: tf.scalar(values.reduce((sum, value, at) => sum + value * shares[at], 0)), gradFunc };
  });

  const network = (...layers: tf.Tensor[]): tf.Tensor => {
    const answerOf = (x: Matrix, round: number): Matrix =>
      product(tf.relu(product(x, layers[2 * round] as Matrix)), layers[2 * round + 1] as Matrix);
    let x = measure();
    for (let round = 0; round < sizes.rounds - 1; round++) x = physics(answerOf(x, round));
    return slotLoss(answerOf(x, sizes.rounds - 1));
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
