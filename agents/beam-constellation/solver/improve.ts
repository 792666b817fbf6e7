import type { Planner } from "./planner.js";

export const PASSES = 6;
/** The last passes go by the true value. */
const PLAIN_PASSES = 2;
/** Over all the passes before those, a weight may fall to this. */
const LEAST_WEIGHT = 0.55;
const LAST_CONCAVITY = 0.02;
/** A cell that lacks less than this share of its demand counts as served. */
const SERVED_TOLERANCE = 0.05;

/**
 * Passes in which a grant may take another's dwell. Between them, a served cell's weight falls and a short one's
 * rises, so that cells with other satellites to go to give way to those without.
 */
export function improve(planner: Planner, passes = PASSES): void {
  const { allocation } = planner;
  const { weight, observation, concavity } = allocation;
  const start = weight.slice();
  const step = LEAST_WEIGHT ** (1 / Math.min(passes - PLAIN_PASSES, 2 * PASSES));
  for (let pass = 0; pass < passes; pass++) {
    allocation.concavity = concavity * (LAST_CONCAVITY / concavity) ** ((pass + 1) / passes);
    planner.reweigh((cell) => {
      const restoring = start[cell] / weight[cell];
      if (pass >= passes - PLAIN_PASSES || allocation.alpha > 0) return restoring;
      const isServed = allocation.unmetMbps(cell) < SERVED_TOLERANCE * observation.demandMbps[cell];
      return isServed ? Math.max(step, restoring * LEAST_WEIGHT) : Math.min(1 / step, restoring);
    });
    planner.forgive();
    planner.takeRounds(1.6, 2);
  }
}
