import type { CellNetwork } from "../cells/network.js";
import { planOfRuns } from "../cells/step-plan.js";
import type { StepPlan } from "../core/step-plan.js";
import type { RevisitState } from "./model/state.js";
import type { RevisitScenario } from "./scenarios.js";

/** A beam's number is also its band. */
export function stepPlanOf(
  network: CellNetwork,
  epoch: number,
  state: RevisitState,
  scenario: RevisitScenario,
): StepPlan {
  const runs = Array.from(state.slots, (slots, cell) => ({
    satellite: state.satelliteId[cell],
    beam: state.beam[cell],
    channel: state.beam[cell],
    cell,
    firstSlot: state.startSlot[cell],
    slots,
  }));
  return {
    ...planOfRuns(
      network,
      epoch,
      scenario.slots,
      runs.filter(({ slots }) => slots > 0),
    ),
    channels: Array.from({ length: scenario.beams }, (_, band) => `band ${band}`),
  };
}
