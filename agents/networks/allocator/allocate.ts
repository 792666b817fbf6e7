import type { Machine } from "../fusion/machine.js";
import { Pass } from "./pass.js";
import type { Problem } from "./problem.js";
import { type AllocatorSizes, layerWidths } from "./weights.js";

/** Runs the whole network on the machine. `weights` starts with the allocator's tensors. The result lasts until the machine's next use. */
export function allocate(
  machine: Machine,
  sizes: AllocatorSizes,
  weights: Float32Array,
  problem: Problem,
): Pass {
  const [features, width, answers] = layerWidths(sizes);
  machine.clear();
  const pass = new Pass(machine, sizes, problem);
  const hidden = pass.subgraph.buffer(width);
  for (let round = 0, layer = machine.store(weights); round < sizes.rounds; round++) {
    const buffers = pass.measure();
    const { tiles } = pass.subgraph.graph;
    machine.dense(buffers.features, layer, hidden, tiles, features, width, 0);
    layer += features * width;
    machine.dense(hidden, layer, buffers.answer, tiles, width, answers, -Infinity);
    layer += width * answers;
    pass.update();
  }
  pass.finish();
  return pass;
}
