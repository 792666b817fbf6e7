import type { HoppingObservation } from "../../../env/beam-hopping/types.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";

/** Cells' seats under construction, starting from those that they can keep, with each seat's load. */
export class Assignment {
  /** [cells] */
  readonly seat: Int32Array;
  /** [seats] the sum of its cells' queues. */
  readonly loadMbit: Float64Array;

  constructor(readonly observation: HoppingObservation) {
    this.seat = new Int32Array(observation.previousSeat.length).fill(NONE);
    this.loadMbit = new Float64Array(observation.satelliteId.length);
    for (const [cell, seat] of observation.previousSeat.entries()) this.move(cell, seat);
  }

  move(cell: number, to: number): void {
    const { seat, loadMbit } = this;
    const mbit = this.observation.backlogMbit[cell];
    if (seat[cell] !== NONE) loadMbit[seat[cell]] = Math.max(0, loadMbit[seat[cell]] - mbit);
    if (to !== NONE) loadMbit[to] += mbit;
    seat[cell] = to;
  }

  /** Whether the cell sees the seat's satellite, and can afford any handover to it. */
  mayTake(cell: number, seat: number): boolean {
    const { elevationDeg, previousSeat, handoverBudget } = this.observation;
    if (!(elevationDeg[cell * this.loadMbit.length + seat] > 0)) return false;
    return (
      !handoverBudget ||
      handoverBudget[cell] >= 1 ||
      previousSeat[cell] === NONE ||
      previousSeat[cell] === seat
    );
  }

  seatsOpenTo(cell: number): number[] {
    return seatsInView(this.observation, cell).filter((seat) => this.mayTake(cell, seat));
  }

  cellsWhere(test: (cell: number) => boolean): number[] {
    const cells: number[] = [];
    for (let cell = 0; cell < this.seat.length; cell++) if (test(cell)) cells.push(cell);
    return cells;
  }

  seesNewSatellite(cell: number): boolean {
    const seats = this.loadMbit.length;
    for (let seat = 0; seat < seats; seat++)
      if (this.observation.newlyInView[cell * seats + seat]) return true;
    return false;
  }

  /** A seat's load if the cell were on it. */
  loadWith(cell: number, seat: number): number {
    return this.loadMbit[seat] + (this.seat[cell] === seat ? 0 : this.observation.backlogMbit[cell]);
  }
}
