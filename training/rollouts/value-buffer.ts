// What value learning records for the gradient.
import type { NeighbourSumNetwork } from "../../agents/networks/gnn/node-network.js";
import type { Margins } from "../../agents/networks/gnn/task.js";
import { floats, GraphBuffer } from "./buffer.js";
import { type ValueStep, valueTargets } from "./value-targets.js";

/** Its node features are the hidden layer's inputs, which hold sums over neighbours that no weight changes. */
export class ValueBuffer extends GraphBuffer {
  /** [nodes, outputs] */
  readonly terms = floats();
  /** [nodes] less the holding cost, which the network does not give. */
  readonly targets = floats();
  /** [nodes] 1 over the variance that a target is taken to have. */
  readonly precisions = floats();
  private readonly steps: ValueStep[] = [];

  constructor(private readonly network: NeighbourSumNetwork) {
    const { shape, hidden } = network.layout;
    super({ ...shape, nodeFeatures: hidden.rows });
  }

  /** The network's latest graph must be that of `margins`. */
  addStep({ graph, ...margins }: Margins): void {
    const { rows, layout } = this.network;
    const { hidden, output } = layout;
    const features = new Float32Array(graph.nodeCount * hidden.rows);
    const estimates = new Float32Array(graph.nodeCount).fill(margins.costs.holdingCost);
    for (let node = 0; node < graph.nodeCount; node++) {
      features.set(rows.subarray(node * output.rows, node * output.rows + hidden.rows), node * hidden.rows);
      for (let term = 0; term < output.columns; term++)
        estimates[node] += margins.terms[node * output.columns + term];
    }
    const { nodeCount, neighbours, links } = graph;
    this.addGraph({ nodeCount, features, neighbours, links });
    this.steps.push({ ...margins, estimates });
  }

  /** Call it once, after the last step. */
  closeSteps(): void {
    for (const [step, targets] of valueTargets(this.steps).entries()) {
      const { terms, estimates, costs } = this.steps[step];
      this.terms.append(terms, 0, terms.length);
      for (const [node, target] of targets.entries()) {
        this.targets.push(target - costs.holdingCost);
        // A wait varies by about its mean, and an expiry is a rare event of a fixed cost.
        this.precisions.push(1 / (estimates[node] * Math.max(estimates[node], costs.expiryCost)));
      }
    }
  }
}
