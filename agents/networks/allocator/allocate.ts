import type { Machine } from "../fusion/machine.js";
import { Pass } from "./pass.js";
import type { Problem } from "./problem.js";
import { type AllocatorSizes, layerWidths } from "./weights.js";

/** Runs the rounds that `pass` has left, with the weights at `layers` in the heap. Gives the slot's value. */
export function runRounds(machine: Machine, sizes: AllocatorSizes, layers: number, pass: Pass): number {
  const [features, width, answers] = layerWidths(sizes);
  const hidden = pass.subgraph.buffer(width);
  while (pass.round < sizes.rounds) {
    const layer = layers + pass.round * width * (features + answers);
    const buffers = pass.measure();
    const { tiles } = pass.subgraph.graph;
    machine.dense(buffers.features, layer, hidden, tiles, features, width, 0);
    machine.dense(hidden, layer + features * width, buffers.answer, tiles, width, answers, -Infinity);
    pass.update();
  }
  return pass.finish();
}

/** `weights` starts with the allocator's tensors. The result lasts until the machine's next use. */
export function allocate(
  machine: Machine,
  sizes: AllocatorSizes,
  weights: Float32Array,
  problem: Problem,
): Pass {
  machine.clear();
  const pass = new Pass(machine, sizes, problem);
  runRounds(machine, sizes, machine.store(weights), pass);
  return pass;
}
