import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import { pendingActions } from "../../../env/core/plan-lead.js";
import type { Dict } from "../../../env/core/spaces.js";
import { forecastBacklogMbit } from "../../forecast.js";

/** The observation to plan on: with a lead, it has the queues that are expected when the action takes effect. */
export function afterLead(env: HoppingView, observation: HoppingObservation): HoppingObservation {
  const { planLeadSteps, traffic } = env.scenario;
  if (planLeadSteps === 0) return observation;
  const { cells, seats, sharedRateRatio, meanArrivalMbit, epochMs } = env.facts;
  const capacitiesMbit = pendingActions(
    env.actionSpace as Dict<HoppingAction>,
    observation,
    planLeadSteps,
  ).map(({ seat, illumination, sharing }) => {
    const slots = new Float64Array(cells.count);
    for (let at = 0; at < illumination.length; at++)
      if (illumination[at] > 0) slots[at % cells.count] += 1 + sharedRateRatio * sharing[at];
    return slots.map((lit, cell) =>
      seat[cell] === NONE ? 0 : lit * observation.slotMbit[cell * seats + seat[cell]],
    );
  });
  return {
    ...observation,
    backlogMbit: forecastBacklogMbit(observation, capacitiesMbit, meanArrivalMbit, traffic, epochMs),
  };
}
