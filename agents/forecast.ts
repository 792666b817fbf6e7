// The cells' queues when an action takes effect, for our own agents in BeamHopping and BeamRevisit under a plan lead.
import type { TrafficSettings } from "../env/traffic/arrivals.js";
import { FORECAST } from "./forecast-constants.js";

export interface CellQueues {
  /** [cells] each. */
  backlogMbit: Float64Array;
  latestArrivalMbit?: Float64Array;
}

/** The epochs in which on-off traffic decorrelates by 1/e. Heavy tails last longer, so tuned factors multiply it. */
function burstEpochs({ model, meanOnMs, meanOffMs }: TrafficSettings, epochMs: number): number {
  return model === "poisson" ? 0 : 1 / (epochMs / meanOnMs + epochMs / meanOffMs);
}

/** How many times a cell's latest surplus over its mean arrivals is expected to come again within `epochs`. */
export function surplusEpochs(traffic: TrafficSettings, epochMs: number, epochs: number): number {
  const lasting = FORECAST.seatMemory * burstEpochs(traffic, epochMs);
  return lasting > 0 ? -lasting * Math.expm1(-epochs / lasting) : 0;
}

/**
 * [cells] Q ← max(0, Q − capacity) + A for each action under way, with A the mean arrivals, drawn towards the latest by
 * their correlation. A hedge is added, so that slots which the forecast leaves idle go where traffic may come.
 * `capacitiesMbit` is [planLeadSteps][cells].
 */
export function forecastBacklogMbit(
  { backlogMbit, latestArrivalMbit }: CellQueues,
  capacitiesMbit: readonly ArrayLike<number>[],
  meanArrivalMbit: Float64Array,
  traffic: TrafficSettings,
  epochMs: number,
): Float64Array {
  const shares = capacitiesMbit.map((_, step) =>
    Math.exp(-(step + 1) / (FORECAST.memory * burstEpochs(traffic, epochMs))),
  );
  return backlogMbit.map((mbit, cell) => {
    const meanMbit = meanArrivalMbit[cell];
    const surplusMbit = (latestArrivalMbit?.[cell] ?? meanMbit) - meanMbit;
    let queueMbit = mbit;
    for (const [step, capacityMbit] of capacitiesMbit.entries())
      queueMbit = Math.max(0, queueMbit - capacityMbit[cell]) + meanMbit + shares[step] * surplusMbit;
    return queueMbit + FORECAST.hedgeEpochs * meanMbit;
  });
}
