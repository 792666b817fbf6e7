import { NONE } from "../../../env/core/none.js";
import { type Plan, slotCount } from "./plan.js";

/** What each satellite has left to give while its cells take their runs in turn. */
export class SlotBudget {
  /** [seats] of the cells whose turn has not passed. */
  readonly cellsLeft: Int32Array;
  private readonly needLeft: Float64Array;
  /** [seats, beams] the slots that none of a satellite's own cells holds. */
  readonly unlit: Int32Array;

  constructor(private readonly plan: Plan) {
    this.unlit = new Int32Array(plan.seats * plan.beams).fill(plan.slots);
    this.cellsLeft = Int32Array.from(plan.members, (members) => members.length);
    this.needLeft = Float64Array.from(plan.members, (members) =>
      members.reduce((sum, cell) => sum + this.needOf(cell), 0),
    );
  }

  /** The cells that have a satellite: those that missed the most epochs first, then the largest shares. */
  turns(): number[] {
    const { plan } = this;
    const { beams, slots } = plan;
    const rank = plan.need.map((_, cell) => {
      if (plan.seat[cell] === NONE) return 0;
      const missed = Math.floor(plan.observation.idleSlots[cell] / slots);
      const share =
        this.cellsLeft[plan.seat[cell]] <= beams ? 1 : this.needOf(cell) / this.needLeft[plan.seat[cell]];
      return missed + share;
    });
    return plan.members.flat().sort((a, b) => rank[b] - rank[a] || a - b);
  }

  /** One slot, and a part by need of those that remain once every later cell has one. */
  shareOf(cell: number): number {
    const { beams } = this.plan;
    const seat = this.plan.seat[cell];
    let spare = -this.cellsLeft[seat];
    for (let beam = 0; beam < beams; beam++) spare += this.unlit[seat * beams + beam];
    return 1 + Math.max(0, spare) * Math.min(1, this.needOf(cell) / Math.max(1e-9, this.needLeft[seat]));
  }

  /** Ends a cell's turn, with the run that the plan now has for it. */
  pass(cell: number): void {
    const { seat, beam, run, beams } = this.plan;
    this.cellsLeft[seat[cell]]--;
    this.needLeft[seat[cell]] -= this.needOf(cell);
    this.unlit[seat[cell] * beams + beam[cell]] -= slotCount(run[cell]);
  }

  /** The need beyond the first slot. Above 0, so that empty queues share alike. */
  private needOf(cell: number): number {
    return Math.max(0.1, Math.min(this.plan.need[cell], 4 * this.plan.slots) - 0.5);
  }
}
