import { NONE } from "../../../env/core/none.js";
import { Exposure } from "./exposure.js";
import type { Plan } from "./plan.js";

/** Satellites that are used beyond this shed cells. */
export const COMFORTABLE_USE = 0.7;
/** A backlog counts as demand at this rate an epoch, on top of the mean arrivals. */
const BACKLOG_DRAIN = 0.02;
/** Runs are whole slots, which wastes half a slot on average. */
const ROUNDING_SLOTS = 0.5;
/** What is left of a gained beam for each further handover that it takes. */
const REFILL_DISCOUNT = 0.8;

/** The cells' satellites while they are being chosen, and the lasting load that this puts on each. */
export class SeatLoads {
  /** [cells] */
  readonly seat: Int32Array;
  /** [seats] */
  readonly cellCounts: Int32Array;
  /** [seats] demand over capacity. */
  readonly use: Float64Array;
  /** [seats] how many more handovers would make up for a cell that leaves; `Infinity` if none can. */
  private readonly refills: Float64Array;
  private areRefillsStale = true;
  private readonly exposure: Exposure;

  constructor(private readonly plan: Plan) {
    this.seat = new Int32Array(plan.cells);
    this.cellCounts = new Int32Array(plan.seats);
    this.use = new Float64Array(plan.seats);
    this.refills = new Float64Array(plan.seats);
    this.exposure = new Exposure(plan);
  }

  /** Starts from the last epoch's satellites. */
  open(): void {
    this.seat.fill(NONE);
    this.cellCounts.fill(0);
    this.use.fill(0);
    for (const [cell, seat] of this.plan.observation.servingSeat.entries()) {
      if (seat === NONE) this.exposure.set(cell, NONE);
      else this.move(cell, seat);
    }
  }

  /** The share of a satellite's capacity that a cell needs. */
  useBy(cell: number, seat: number): number {
    const { observation, env, seats, slots, beams } = this.plan;
    const mbit = env.facts.meanArrivalMbit[cell] + BACKLOG_DRAIN * observation.backlogMbit[cell];
    const wanted = mbit / Math.max(1e-9, observation.slotMbit[cell * seats + seat]) + ROUNDING_SLOTS;
    return Math.max(1, Math.min(slots, wanted)) / (beams * slots);
  }

  /**
   * How many more beams have a cell after a move, from -1 to 1. A move that only shifts a dark beam counts in
   * part if further handovers can light that one: it starts an augmenting path of the matching.
   */
  beamsGained(cell: number, seat: number): number {
    const { beams } = this.plan;
    const from = this.seat[cell];
    const isDark = this.cellCounts[seat] < beams;
    if (from === NONE || this.cellCounts[from] > beams) return Number(isDark);
    if (!isDark) return -1;
    if (this.areRefillsStale) this.findRefills();
    return this.refills[from] < this.refills[seat] ? REFILL_DISCOUNT ** this.refills[from] : 0;
  }

  /**
   * The bands that conflicting cells of other satellites would keep from a link, times its own lit share.
   * They are squared, as a cell can dodge one or two but not all.
   */
  interference(cell: number, seat: number): number {
    const { seats, beams } = this.plan;
    const { cellCounts } = this;
    const row = (cell * seats + seat) * seats;
    let bands = 0;
    for (let other = 0; other < seats; other++) {
      bands += (this.exposure.counts[row + other] * beams) / Math.max(beams, cellCounts[other]);
    }
    return (bands * bands) / Math.max(beams, cellCounts[seat] + Number(this.seat[cell] !== seat));
  }

  /** How far a move lowers `interference`. */
  interferenceShed(cell: number, seat: number): number {
    const from = this.seat[cell];
    return (from === NONE ? 0 : this.interference(cell, from)) - this.interference(cell, seat);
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
    this.exposure.set(cell, seat);
    this.areRefillsStale = true;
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

  /** Shortest paths from the satellites that have more cells than beams. */
  private findRefills(): void {
    const { refills, cellCounts, plan } = this;
    for (let seat = 0; seat < plan.seats; seat++)
      refills[seat] = cellCounts[seat] > plan.beams ? 0 : Infinity;
    for (let isShortened = true; isShortened; ) {
      isShortened = false;
      this.forEachHandover((cell, seat) => {
        if (refills[seat] <= refills[this.seat[cell]] + 1) return;
        refills[seat] = refills[this.seat[cell]] + 1;
        isShortened = true;
      });
    }
    this.areRefillsStale = false;
  }
}
