import type { RevisitAction, RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { pendingActions } from "../../../env/core/plan-lead.js";
import type { Dict } from "../../../env/core/spaces.js";
import { forecastBacklogMbit } from "../../forecast.js";

/** The observation to plan on: with a lead, it has the queues and waits that are expected when the action takes effect. */
export function afterLead(env: RevisitView, observation: RevisitObservation): RevisitObservation {
  const { planLeadSteps, traffic, epochMs, slots: epochSlots, sky } = env.scenario;
  if (planLeadSteps === 0) return observation;
  const actions = pendingActions(env.actionSpace as Dict<RevisitAction>, observation, planLeadSteps);
  const capacitiesMbit = actions.map(({ seat, slots }) =>
    Float64Array.from(slots, (lit, cell) =>
      lit > 0 ? lit * observation.slotMbit[cell * sky.seats + seat[cell]] : 0,
    ),
  );
  return {
    ...observation,
    backlogMbit: forecastBacklogMbit(
      observation,
      capacitiesMbit,
      env.facts.meanArrivalMbit,
      traffic,
      epochMs,
    ),
    idleSlots: observation.idleSlots.map((idle, cell) =>
      actions.reduce(
        (before, { startSlot, slots }) =>
          slots[cell] > 0 ? epochSlots - startSlot[cell] - slots[cell] : before + epochSlots,
        idle,
      ),
    ),
  };
}
