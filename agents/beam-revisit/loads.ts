import { NONE } from "../../env/cells/seats.js";
import type { Plan } from "./plan.js";

/** A backlog counts as demand at this rate an epoch, on top of the mean arrivals. */
const BACKLOG_DRAIN = 0.02;
/** Runs are whole slots, which wastes half a slot on average. */
const ROUNDING_SLOTS = 0.5;

/** The cells' satellites while they are being chosen, and the lasting load that this puts on each. */
export class SeatLoads {
  /** [cells] */
  readonly seat: Int32Array;
  /** [seats] */
  readonly cellCounts: Int32Array;
  /** [seats] demand over capacity. */
  readonly use: Float64Array;

  /** Starts from the last epoch's satellites. */
  constructor(private readonly plan: Plan) {
    this.seat = new Int32Array(plan.cells).fill(NONE);
    this.cellCounts = new Int32Array(plan.seats);
    this.use = new Float64Array(plan.seats);
    for (let cell = 0; cell < plan.cells; cell++) {
      if (plan.observation.servingSeat[cell] !== NONE) this.move(cell, plan.observation.servingSeat[cell]);
    }
  }

  /** The share of a satellite's capacity that a cell needs. */
  useBy(cell: number, seat: number): number {
    const { observation, env, seats, slots, beams } = this.plan;
    const mbit = env.facts.meanArrivalMbit[cell] + BACKLOG_DRAIN * observation.backlogMbit[cell];
    const wanted = mbit / Math.max(1e-9, observation.slotMbit[cell * seats + seat]) + ROUNDING_SLOTS;
    return Math.max(1, Math.min(slots, wanted)) / (beams * slots);
  }

  /** How many more beams have a cell after a move: -1, 0 or 1. */
  beamsGained(cell: number, seat: number): number {
    const { beams } = this.plan;
    const from = this.seat[cell];
    return Number(this.cellCounts[seat] < beams) - Number(from !== NONE && this.cellCounts[from] <= beams);
  }

  /** How far a move lowers the sum of the satellites' squared use above `level`. */
  relief(cell: number, seat: number, level: number): number {
    const from = this.seat[cell];
    const strain = (use: number): number => Math.max(0, use - level) ** 2;
    const added = strain(this.use[seat] + this.useBy(cell, seat)) - strain(this.use[seat]);
    if (from === NONE) return -added;
    return strain(this.use[from]) - strain(this.use[from] - this.useBy(cell, from)) - added;
  }

  move(cell: number, seat: number): void {
    const from = this.seat[cell];
    if (from !== NONE) {
      this.cellCounts[from]--;
      this.use[from] -= this.useBy(cell, from);
    }
    this.seat[cell] = seat;
    this.cellCounts[seat]++;
    this.use[seat] += this.useBy(cell, seat);
  }

  /** Visits each move to another satellite in view, of the cells that still have the last epoch's. */
  forEachHandover(visit: (cell: number, seat: number) => void): void {
    const { cells, seats, observation } = this.plan;
    for (let cell = 0; cell < cells; cell++) {
      const from = this.seat[cell];
      if (from === NONE || from !== observation.servingSeat[cell]) continue;
      for (let seat = 0; seat < seats; seat++) {
        if (seat !== from && observation.elevationDeg[cell * seats + seat] > 0) visit(cell, seat);
      }
    }
  }
}

/** What each satellite has left to give while its cells take their runs in turn. */
export class SlotBudget {
  /** [seats] of the cells whose turn has not passed. */
  readonly cellsLeft: Int32Array;
  readonly needLeft: Float64Array;

  constructor(private readonly plan: Plan) {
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

  /** One slot, and a part by need of the `freeSlots` that remain once every later cell has one. */
  shareOf(cell: number, freeSlots: number): number {
    const seat = this.plan.seat[cell];
    const spare = Math.max(0, freeSlots - this.cellsLeft[seat]);
    return 1 + spare * Math.min(1, this.needOf(cell) / Math.max(1e-9, this.needLeft[seat]));
  }

  pass(cell: number): void {
    this.cellsLeft[this.plan.seat[cell]]--;
    this.needLeft[this.plan.seat[cell]] -= this.needOf(cell);
  }

  /** The need beyond the first slot. Above 0, so that empty queues share alike. */
  private needOf(cell: number): number {
    return Math.max(0.1, Math.min(this.plan.need[cell], 4 * this.plan.slots) - 0.5);
  }
}
