// Our own heuristic, and the GNN's teacher. A cell that has a run in every epoch waits for exactly its unlit
// slots, so the shortest revisit time comes from serving every cell and leaving no beam dark.
import { seatsInView, unattachedCells } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import { firstSlot, type Plan, runMask, slotCount } from "../solver/plan.js";
import { COMFORTABLE_USE, SeatLoads } from "../solver/seat-loads.js";
import { growRuns } from "../solver/service-time.js";
import { SlotBudget } from "../solver/slot-budget.js";
import type { SeatSelector } from "./satellites.js";

/** All in beams gained. */
const RELIEF_WEIGHT = 10;
const INTERFERENCE_WEIGHT = 0.4;
const WEIGHT_PER_SECOND_IN_VIEW = 0.002;
const HANDOVER_COST = 0.25;

/** Hands cells over, the best first, while beams gained + 10 × relief + 0.4 × interference shed is above 0.25. */
export const beamFillingSeats: SeatSelector = (plan) => {
  const loads = new SeatLoads(plan);
  const serviceS = (cell: number, seat: number): number =>
    plan.observation.remainingServiceS[cell * plan.seats + seat];
  const gain = (cell: number, seat: number): number =>
    loads.beamsGained(cell, seat) +
    RELIEF_WEIGHT * loads.relief(cell, seat, COMFORTABLE_USE) +
    INTERFERENCE_WEIGHT * loads.interferenceShed(cell, seat);

  return () => {
    loads.open();
    for (const cell of unattachedCells(plan.observation, plan.observation.servingSeat)) {
      const seats = seatsInView(plan.observation, cell);
      const scores = seats.map((seat) => gain(cell, seat) + WEIGHT_PER_SECOND_IN_VIEW * serviceS(cell, seat));
      loads.move(cell, seats[scores.indexOf(Math.max(...scores))]);
    }
    for (;;) {
      const best = { cell: NONE, seat: NONE, score: -Infinity };
      loads.forEachHandover((cell, seat) => {
        const moveGain = gain(cell, seat);
        if (moveGain <= HANDOVER_COST) return;
        const score =
          moveGain + WEIGHT_PER_SECOND_IN_VIEW * (serviceS(cell, seat) - serviceS(cell, loads.seat[cell]));
        if (score > best.score) Object.assign(best, { cell, seat, score });
      });
      if (best.cell === NONE) return loads.seat;
      loads.move(best.cell, best.seat);
    }
  };
};

/** Largest first, each cell takes its share of its satellite's slots, on the beam with the most room. */
export function fairShareRuns(plan: Plan): () => void {
  return () => {
    const budget = new SlotBudget(plan);
    for (const cell of budget.turns()) {
      const { beam, run } = plan.roomiest(cell, plan.slots);
      const length = Math.min(slotCount(run), Math.round(budget.shareOf(cell)));
      if (length > 0) plan.place(cell, beam, runMask(firstSlot(run), length));
      budget.pass(cell);
    }
    growRuns(plan);
  };
}
