// What the environments' `search` decoders and priority encoders share.
import { type EdgeRule, RuleGenerator } from "../networks/gnn/decoder-only.js";
import type { GraphShape } from "../networks/gnn/features.js";
import type { EdgeGenerator, GraphBuilder } from "../networks/gnn/task.js";
import type { SearchDecoder } from "./view.js";

/** For a solver that takes one cost a node from a network: `scale` times the priorities stand in for those. */
export function searchAtCosts<Observation, Action>(
  build: GraphBuilder<Observation, Action>,
  shape: GraphShape,
  rules: readonly EdgeRule[],
  scale: number,
): SearchDecoder<Observation, Action> {
  const generator: EdgeGenerator = new RuleGenerator(shape, rules);
  return {
    decode(observation, priorities) {
      const costs = Float32Array.from(priorities, (priority) => scale * priority);
      return build(observation, Object.assign(generator, { costNetwork: { forward: () => costs } }));
    },
  };
}

/** Sums each node's entries of `values`, which is [nodes, k], or [k, nodes] if `isNodeLast`. */
export function sumByNode(values: ArrayLike<number>, nodes: number, isNodeLast = false): Float64Array {
  const sums = new Float64Array(nodes);
  const each = values.length / nodes;
  for (let at = 0; at < values.length; at++)
    sums[isNodeLast ? at % nodes : Math.floor(at / each)] += values[at];
  return sums;
}

/** (wanted − given) / (wanted + given) for each node: above 0 where it should get more than it is given. */
export function shortfalls(wanted: ArrayLike<number>, given: ArrayLike<number>): Float32Array {
  return Float32Array.from(wanted, (amount, node) => (amount - given[node]) / (amount + given[node]) || 0);
}
