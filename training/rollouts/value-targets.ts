// Learning the value of the state after an action, through its slope: what one more unit left in a queue will cost.
// This is dual heuristic programming (Werbos, 1992). Each queue gives a target in each step, not one an episode.
import type { Margins } from "../../agents/networks/gnn/task.js";

/** λ: the share of a target that follows the episode, and not the network's own estimate a step later. */
const TRACE = 0.8;
/** A solver that has not settled can give a wild price. None counts for more than this many times the estimate. */
const MOST_PRICE_RATIO = 1.5;

export interface ValueStep extends Omit<Margins, "graph"> {
  /** [nodes] the network's marginal cost of what the step left. */
  estimates: Float32Array;
}

/**
 * [steps][nodes] for steps that follow each other. A unit left in a queue costs `holdingCost` a step, until it
 * expires or the queue is emptied. It then costs what the solver paid for the last unit, which by the envelope
 * theorem includes its harm to all the other queues. Where the steps end first, the estimate stands for the rest.
 */
export function valueTargets(steps: readonly ValueStep[]): Float32Array[] {
  /** By queue: when it is next a node, and what one more unit costs from there. */
  const next = new Map<number, { step: number; cost: number }>();
  const targets = steps.map(({ estimates }) => new Float32Array(estimates.length));
  for (let step = steps.length - 1; step >= 0; step--) {
    const { queues, estimates, emptyingPrices, expires, costs } = steps[step];
    const { holdingCost, expiryCost, discount } = costs;
    for (const [node, queue] of queues.entries()) {
      const later = next.get(queue);
      let target = later?.cost ?? estimates[node];
      for (let held = (later?.step ?? steps.length - 1) - step; held > 0; held--)
        target = holdingCost + discount * target;
      if (expires[node]) target = holdingCost + expiryCost;
      targets[step][node] = target;
      const cost = Number.isNaN(emptyingPrices[node])
        ? TRACE * target + (1 - TRACE) * estimates[node]
        : Math.min(emptyingPrices[node], MOST_PRICE_RATIO * estimates[node]);
      next.set(queue, { step, cost });
    }
  }
  return targets;
}
