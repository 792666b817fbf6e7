// The cells' queues when an action takes effect, for our own agents in BeamHopping and BeamRevisit under a plan lead.
import type { TrafficSettings } from "../env/traffic/arrivals.js";
import { FORECAST } from "./forecast-constants.js";

export interface CellQueues {
  /** [cells] each. */
  backlogMbit: Float64Array;
  latestArrivalMbit?: Float64Array;
}

/** The correlation of a cell's arrivals with those some time before: that of on-off traffic, slowed by a tuned factor. */
function persistence({ model, meanOnMs, meanOffMs }: TrafficSettings, lagMs: number): number {
  if (model === "poisson") return 0;
  return Math.exp((-lagMs * (1 / meanOnMs + 1 / meanOffMs)) / FORECAST.memory);
}

/**
 * [cells] Q ← max(0, Q − capacity) + A for each action under way, with A the mean arrivals, drawn towards the latest by
 * their persistence. A hedge is added, so that slots which the forecast leaves idle go where traffic may come.
 * `capacitiesMbit` is [planLeadSteps][cells].
 */
export function forecastBacklogMbit(
  { backlogMbit, latestArrivalMbit }: CellQueues,
  capacitiesMbit: readonly ArrayLike<number>[],
  meanArrivalMbit: Float64Array,
  traffic: TrafficSettings,
  epochMs: number,
): Float64Array {
  const shares = capacitiesMbit.map((_, step) => persistence(traffic, (step + 1) * epochMs));
  return backlogMbit.map((mbit, cell) => {
    const meanMbit = meanArrivalMbit[cell];
    const surplusMbit = (latestArrivalMbit?.[cell] ?? meanMbit) - meanMbit;
    let queueMbit = mbit;
    for (const [step, capacityMbit] of capacitiesMbit.entries())
      queueMbit = Math.max(0, queueMbit - capacityMbit[cell]) + meanMbit + shares[step] * surplusMbit;
    return queueMbit + FORECAST.hedgeEpochs * meanMbit;
  });
}
