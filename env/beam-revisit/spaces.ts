import type { CellNetwork } from "../cells/network.js";
import { NONE } from "../core/none.js";
import { pendingBoxes } from "../core/plan-lead.js";
import { Box, Dict } from "../core/spaces.js";
import type { RevisitScenario } from "./scenarios.js";
import type { RevisitAction, RevisitObservation } from "./types.js";

export function observationSpaceOf(
  scenario: RevisitScenario,
  { cells, seats }: CellNetwork,
): Dict<RevisitObservation> {
  return new Dict<RevisitObservation>({
    ...seats.boxes(),
    epoch: new Box("int32", [1], 0, scenario.steps),
    backlogMbit: new Box("float64", [cells.count], 0, Infinity),
    idleSlots: new Box("float64", [cells.count], 0, Infinity),
    servingSeat: new Box("int32", [cells.count], NONE, seats.count - 1),
    slotMbit: new Box("float32", [cells.count, seats.count], 0, Infinity),
    objectiveSlots: new Box("float64", [1], 0, Infinity),
    ...(scenario.planLeadSteps > 0 && { latestArrivalMbit: new Box("float64", [cells.count], 0, Infinity) }),
    ...pendingBoxes(actionSpaceOf(scenario, cells.count), scenario.planLeadSteps),
  });
}

export function actionSpaceOf({ beams, slots, sky }: RevisitScenario, cells: number): Dict<RevisitAction> {
  return new Dict<RevisitAction>({
    seat: new Box("int32", [cells], NONE, sky.seats - 1),
    beam: new Box("int32", [cells], 0, beams - 1),
    startSlot: new Box("int32", [cells], 0, slots - 1),
    slots: new Box("int32", [cells], 0, slots),
  });
}
