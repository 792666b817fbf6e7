import { NONE } from "../../../env/core/none.js";
import type { Plan } from "./plan.js";

/** For every link that a cell could take: how many cells of each other satellite it would conflict with. */
export class Exposure {
  /** [cells, seats, seats] */
  readonly counts: Int32Array;
  /** [cells] the satellites that `counts` reflects. They are kept between epochs, as few cells move. */
  private readonly seat: Int32Array;
  private geometryVersion = -1;

  constructor(private readonly plan: Plan) {
    this.counts = new Int32Array(plan.cells * plan.seats * plan.seats);
    this.seat = new Int32Array(plan.cells);
  }

  /** Gives a cell a seat, or `NONE`. */
  set(cell: number, seat: number): void {
    if (this.geometryVersion !== this.plan.geometryVersion) {
      this.geometryVersion = this.plan.geometryVersion;
      this.counts.fill(0);
      this.seat.fill(NONE);
    }
    if (this.seat[cell] === seat) return;
    if (this.seat[cell] !== NONE) this.count(cell, this.seat[cell], -1);
    if (seat !== NONE) this.count(cell, seat, 1);
    this.seat[cell] = seat;
  }

  private count(cell: number, seat: number, sign: number): void {
    const { cells, seats, rule, observation } = this.plan;
    for (let other = 0; other < cells; other++) {
      if (other === cell) continue;
      for (let otherSeat = 0, link = other * seats; otherSeat < seats; otherSeat++, link++) {
        if (otherSeat === seat || observation.elevationDeg[link] === 0) continue;
        if (rule.conflicts(cell, seat, other, otherSeat)) this.counts[link * seats + seat] += sign;
      }
    }
  }
}
