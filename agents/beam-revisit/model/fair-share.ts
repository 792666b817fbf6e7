// Our own heuristic, and the GNN's teacher. A cell that has a run in every epoch waits for exactly its unlit
// slots, so the shortest revisit time comes from serving every cell and leaving no beam dark.
import { NONE } from "../../../env/core/none.js";
import { firstSlot, type Plan, runMask, slotCount } from "./plan.js";
import { orphansOf, type SatelliteStage } from "./satellites.js";
import { SeatLoads } from "./seat-loads.js";
import { growRuns } from "./service-time.js";
import { SlotBudget } from "./slot-budget.js";

/** Satellites that are used beyond this shed cells. */
export const COMFORTABLE_USE = 0.7;
/** The worth of things, in beams gained. */
const RELIEF_WORTH = 10;
const INTERFERENCE_WORTH = 0.4;
const WORTH_PER_SECOND_IN_VIEW = 0.002;
const HANDOVER_COST = 0.25;

/** Hands a cell over when that gives a dark beam a cell, relieves a crowded satellite or avoids conflicts. */
export const beamFillingSeats: SatelliteStage = (plan) => {
  const loads = new SeatLoads(plan);
  const serviceS = (cell: number, seat: number): number =>
    plan.observation.remainingServiceS[cell * plan.seats + seat];
  const gain = (cell: number, seat: number): number =>
    loads.beamsGained(cell, seat) +
    RELIEF_WORTH * loads.relief(cell, seat, COMFORTABLE_USE) +
    INTERFERENCE_WORTH * loads.interferenceShed(cell, seat);

  return () => {
    loads.open();
    for (const cell of orphansOf(plan)) {
      const seats = plan.seatsInView(cell);
      const scores = seats.map((seat) => gain(cell, seat) + WORTH_PER_SECOND_IN_VIEW * serviceS(cell, seat));
      loads.move(cell, seats[scores.indexOf(Math.max(...scores))]);
    }
    for (;;) {
      const best = { cell: NONE, seat: NONE, score: -Infinity };
      loads.forEachHandover((cell, seat) => {
        const worth = gain(cell, seat);
        if (worth <= HANDOVER_COST) return;
        const score =
          worth + WORTH_PER_SECOND_IN_VIEW * (serviceS(cell, seat) - serviceS(cell, loads.seat[cell]));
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
