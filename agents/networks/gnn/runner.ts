import type { EnvView } from "../../../env/core/types.js";
import type { Policy } from "../../policy.js";
import type { Runner } from "../types.js";
import { Decoder } from "./decoder.js";
import type { Layout, Matrix } from "./layout.js";
import { LinearHeads } from "./linear-heads.js";
import { type Heads, Network } from "./network.js";
import { NeighbourSumNetwork } from "./node-network.js";
import { createKernels } from "./simd-kernels.js";
import type { GraphBuilder, GraphTask } from "./task.js";

const cellsOf = ({ offset, columns }: Matrix, rows: number): number[] =>
  Array.from({ length: rows * columns }, (_, cell) => offset + cell);

/** A graph's networks, as far as its layout has them. */
export class GraphRunner implements Runner {
  readonly costNetwork?: NeighbourSumNetwork;
  readonly valueNetwork?: NeighbourSumNetwork;
  /** Acts greedily. */
  readonly decoder: Decoder;
  readonly heads: Heads;

  constructor(
    readonly task: GraphTask,
    layout: Layout,
  ) {
    const { encoder, costs, values } = layout;
    this.heads = encoder ? new Network(layout, encoder, createKernels()) : new LinearHeads(layout);
    this.costNetwork = costs && new NeighbourSumNetwork(costs);
    this.valueNetwork = values && new NeighbourSumNetwork(values);
    this.decoder = new Decoder(this.heads, this.costNetwork, this.valueNetwork);
  }

  setWeights(weights: Float32Array): void {
    for (const part of [this.heads, this.costNetwork, this.valueNetwork]) part?.setWeights(weights);
  }

  policyFor(env: EnvView): Policy {
    return this.greedy(this.task.createBuilder(env));
  }

  quickPolicyFor(env: EnvView): Policy {
    return this.greedy(this.task.createQuickBuilder?.(env) ?? this.task.createBuilder(env));
  }

  /** The cost network's, and some heads' linear paths. With `linearPrices`, the hidden units' part stays at zero. */
  evolvedWeights(_: EnvView, { linearPrices }: { linearPrices?: unknown }): number[] {
    const { skips, costs } = this.heads.layout;
    const { evolvedKinds = [] } = { ...this.task.recipe, ...this.task.evolutionRecipe };
    const heads = evolvedKinds.flatMap((kind) => cellsOf(skips[kind], skips[kind].rows));
    if (!costs) return heads;
    const { hidden, output } = costs;
    if (linearPrices) return [...heads, ...cellsOf(output, hidden.rows)];
    return [...heads, ...cellsOf(hidden, hidden.rows), ...cellsOf(output, output.rows)];
  }

  private greedy(build: GraphBuilder<unknown, unknown>): Policy {
    return { act: (observation) => build(observation, this.decoder) };
  }
}
