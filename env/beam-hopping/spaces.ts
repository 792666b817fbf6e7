import { InputError } from "../../runtime/errors.js";
import type { Seats } from "../cells/seats.js";
import { NONE } from "../core/none.js";
import { pendingBoxes } from "../core/plan-lead.js";
import { Box, Dict } from "../core/spaces.js";
import type { HoppingScenario } from "./scenarios.js";
import type { HoppingAction, HoppingFacts, HoppingObservation } from "./types.js";

/** For each of the observation's two tables of pairs. */
const MAX_PAIRS = 2 ** 24;
const INT32_MAX = 2 ** 31 - 1;

export function requireTractable({ cells, seats, clusters }: HoppingFacts): void {
  const links = cells.count * seats;
  if (links * links > MAX_PAIRS) {
    throw new InputError(
      `${cells.count} cells and ${seats} seats make ${links} links; the most is ${Math.sqrt(MAX_PAIRS)}. ` +
        "Use fewer cells, or lower sky.seats.",
    );
  }
  if (links * clusters > MAX_PAIRS) {
    throw new InputError(
      `${links} links and ${clusters} clusters make over ${MAX_PAIRS} pairs. ` +
        "Use fewer cells, or lower sharing.clustersPerCell or sky.seats.",
    );
  }
}

export function observationSpaceOf(
  scenario: HoppingScenario,
  facts: HoppingFacts,
  seating: Seats,
): Dict<HoppingObservation> {
  const { seats, clusters } = facts;
  const cells = facts.cells.count;
  return new Dict<HoppingObservation>({
    ...seating.boxes(),
    epoch: new Box("int32", [1], 0, scenario.steps),
    backlogMbit: new Box("float64", [cells], 0, Infinity),
    handoverQueue: new Box("float64", [cells], 0, Infinity),
    handovers: new Box("int32", [cells], 0, INT32_MAX),
    previousSeat: new Box("int32", [cells], NONE, seats - 1),
    newlyInView: new Box("uint8", [cells, seats], 0, 1),
    slotMbit: new Box("float64", [cells, seats], 0, Infinity),
    conflict: new Box("uint8", [cells, seats, cells, seats], 0, 1),
    utilisation: new Box("float64", [1], 0, 1),
    clusterInterference: new Box("float32", [cells, seats, clusters], 0, Infinity),
    clusterBudgetSlots: new Box("int32", [clusters], 0, scenario.slots),
    ...(scenario.enforceHandoverLimit && {
      handoverBudget: new Box("float64", [cells], -Infinity, Infinity),
    }),
    ...(scenario.planLeadSteps > 0 && { latestArrivalMbit: new Box("float64", [cells], 0, Infinity) }),
    ...pendingBoxes(actionSpaceOf(scenario, facts), scenario.planLeadSteps),
  });
}

export function actionSpaceOf(
  scenario: HoppingScenario,
  { cells, seats }: HoppingFacts,
): Dict<HoppingAction> {
  return new Dict<HoppingAction>({
    seat: new Box("int32", [cells.count], NONE, seats - 1),
    illumination: new Box("uint8", [scenario.slots, cells.count], 0, scenario.polarisations),
    sharing: new Box("uint8", [scenario.slots, cells.count], 0, 1),
  });
}
