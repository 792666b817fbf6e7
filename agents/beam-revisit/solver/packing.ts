// An epoch as bin packing: runs go into the beams of any satellite in view, for the most weighted bits sent.
import { emptyAction } from "../../../env/beam-revisit/constraints.js";
import { OffAxisRule } from "../../../env/beam-revisit/model/interference.js";
import type { RevisitAction, RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import { Coverage } from "./coverage.js";
import { firstSlot, runMask, slotCount } from "./plan.js";

// The constants of both rules come from a coordinate search on validation seeds: npm run bench -- tune-revisit
export const WEIGHT = { queue: 0.35, remoteness: 0.9, shareSoon: 0.5, shareLater: -0.3, rising: 0.5 };
export const SCORE = { pressure: 0.17, slack: 0.1, staying: 0.02 };
/** At first, a run leaves out a last slot that it would fill to less than this. It may grow into one later. */
export const FIRST_LEAST_FILL = 0.9;

/** A place for a cell's run. */
export interface Candidate {
  seat: number;
  beam: number;
  /** The free slots in a row that it lies in. */
  gap: number;
  run: number;
}

export class Packing {
  readonly cells: number;
  readonly seats: number;
  readonly beams: number;
  readonly slots: number;
  observation!: RevisitObservation;
  /** [cells] */
  readonly seat: Int32Array;
  readonly beam: Int32Array;
  /** [cells] each one's slots, as a mask; 0 for no run. */
  readonly run: Int32Array;
  /** [cells] what a bit of each counts for. */
  readonly weight: Float64Array;
  /** [cells] the seats that each sees. */
  inView: number[][] = [];
  /** [seats] demand over capacity, if every cell spread its queue evenly over the seats that it sees. */
  readonly pressure: Float64Array;
  readonly coverage: Coverage;
  /** [seats, beams] the slots that a satellite's own cells hold. */
  private readonly lit: Int32Array;
  /** [cells] cell × seats + seat while a cell has a run, and else `NONE`. */
  private readonly link: Int32Array;
  /** [cells, seats] pairs of a cell and its link on another satellite that conflict with each link. */
  private conflicts: Int32Array[] = [];
  private readonly rule: OffAxisRule;
  /** [beams] scratch. */
  private readonly taken: Int32Array;

  constructor(readonly env: RevisitView) {
    const { scenario, facts } = env;
    this.cells = facts.cells.count;
    this.seats = scenario.sky.seats;
    this.beams = scenario.beams;
    this.slots = scenario.slots;
    [this.seat, this.beam, this.run, this.link] = Array.from({ length: 4 }, () => new Int32Array(this.cells));
    this.weight = new Float64Array(this.cells);
    this.pressure = new Float64Array(this.seats);
    this.lit = new Int32Array(this.seats * this.beams);
    this.taken = new Int32Array(this.beams);
    this.rule = new OffAxisRule(scenario, facts.cells);
    this.coverage = new Coverage(env);
  }

  /**
   * Turns to a new epoch, with no runs. A queue of q epochs of one beam weighs (1 + q)^0.35, and less where beams
   * will soon be spare: at the rim, under a rising satellite, or with a large share of beams.
   */
  open(observation: RevisitObservation): void {
    const { coverage } = this;
    this.observation = observation;
    this.inView = Array.from({ length: this.cells }, (_, cell) => seatsInView(observation, cell));
    if (this.rule.update(observation.satelliteEcefKm)) this.findConflicts();
    coverage.update(observation);
    for (const masks of [this.run, this.beam, this.lit, this.pressure]) masks.fill(0);
    this.link.fill(NONE);
    this.seat.set(observation.servingSeat);
    const epochMbit = this.slots * this.env.facts.nominalSlotMbit;
    for (const [cell, seats] of this.inView.entries()) {
      this.weight[cell] = Math.exp(
        WEIGHT.queue * Math.log1p(observation.backlogMbit[cell] / epochMbit) -
          WEIGHT.remoteness * coverage.remoteness[cell] -
          WEIGHT.shareSoon * coverage.beamShare[1][cell] -
          WEIGHT.shareLater * coverage.beamShare[2][cell] -
          WEIGHT.rising * coverage.rising[cell],
      );
      for (const seat of seats)
        this.pressure[seat] += this.need(cell, seat) / (seats.length * this.beams * this.slots);
    }
  }

  /** The slots that would empty a queue, not rounded, and at most an epoch. */
  need(cell: number, seat: number): number {
    const { backlogMbit, slotMbit } = this.observation;
    return Math.min(this.slots, backlogMbit[cell] / (slotMbit[cell * this.seats + seat] || Infinity));
  }

  sentMbit(cell: number, seat = this.seat[cell], run = this.run[cell]): number {
    const { backlogMbit, slotMbit } = this.observation;
    return run === 0 ? 0 : Math.min(backlogMbit[cell], slotCount(run) * slotMbit[cell * this.seats + seat]);
  }

  /** The links of other satellites that conflict with this one, as a share of the cells. */
  exposure(cell: number, seat: number): number {
    return this.conflicts[cell * this.seats + seat].length / (2 * this.cells);
  }

  /**
   * Visits a run at the start of every gap that a cell without one could use. A last slot that would be filled to
   * less than `leastFill` is left out. `visit` must not keep the candidate.
   */
  forEachCandidate(cell: number, leastFill: number, visit: (candidate: Candidate) => void): void {
    const candidate = { seat: 0, beam: 0, gap: 0, run: 0 };
    for (const seat of this.inView[cell]) {
      const wanted = Math.max(1, Math.ceil(this.need(cell, seat) - leastFill));
      const taken = this.takenFrom(cell, seat);
      candidate.seat = seat;
      for (let beam = 0; beam < this.beams; beam++) {
        candidate.beam = beam;
        for (let free = runMask(0, this.slots) & ~taken[beam]; free !== 0; free &= ~candidate.gap) {
          candidate.gap = free & ~(free + (free & -free));
          candidate.run = runMask(firstSlot(candidate.gap), Math.min(wanted, slotCount(candidate.gap)));
          visit(candidate);
        }
      }
    }
  }

  /** The share of a queue that a candidate sends, of as much as a beam could. */
  sentShare(cell: number, { seat, run }: Candidate): number {
    const mostMbit = Math.min(
      this.observation.backlogMbit[cell],
      this.slots * this.env.facts.nominalSlotMbit,
    );
    return this.sentMbit(cell, seat, run) / (mostMbit || 1);
  }

  /** The fixed rule: what a candidate sends, less charges for a busy satellite, a loose fit and a handover. */
  score(cell: number, candidate: Candidate): number {
    const { seat, gap, run } = candidate;
    return (
      this.sentShare(cell, candidate) -
      SCORE.pressure * Math.min(2, this.pressure[seat]) -
      (SCORE.slack * (slotCount(gap) - slotCount(run))) / this.slots +
      (seat === this.observation.servingSeat[cell] ? SCORE.staying : 0)
    );
  }

  /** The cells that see a satellite, the weightiest first. */
  turns(): number[] {
    const { weight, inView } = this;
    return [...inView.keys()]
      .filter((cell) => inView[cell].length > 0)
      .sort((a, b) => weight[b] - weight[a] || a - b);
  }

  /** Gives a cell a run in place of the one it had; with 0, none. */
  place(cell: number, seat: number, beam: number, run: number): void {
    if (this.run[cell] !== 0) this.lit[this.seat[cell] * this.beams + this.beam[cell]] &= ~this.run[cell];
    this.seat[cell] = run === 0 ? this.observation.servingSeat[cell] : seat;
    this.beam[cell] = beam;
    this.run[cell] = run;
    this.link[cell] = run === 0 ? NONE : cell * this.seats + seat;
    if (run !== 0) this.lit[seat * this.beams + beam] |= run;
  }

  /** Lengthens a run into free slots at either end, up to `most` slots. */
  grow(cell: number, most: number): void {
    let run = this.run[cell];
    if (run === 0 || slotCount(run) >= most) return;
    const [seat, beam] = [this.seat[cell], this.beam[cell]];
    const free = runMask(0, this.slots) & ~this.takenFrom(cell, seat)[beam];
    for (let length = slotCount(run); length < most; length++) {
      const added = (run >> 1) & free & ~run || (run << 1) & free & ~run;
      if (added === 0) break;
      run |= added;
    }
    this.place(cell, seat, beam, run);
  }

  /** Runs first grow into the slots that nobody took, which worsens no metric. */
  toAction(): RevisitAction {
    const action = emptyAction(this.cells);
    for (let cell = 0; cell < this.cells; cell++)
      this.grow(cell, Math.ceil(this.need(cell, this.seat[cell])));
    for (let cell = 0; cell < this.cells; cell++) {
      this.grow(cell, this.slots);
      if (this.run[cell] === 0) continue;
      action.beam[cell] = this.beam[cell];
      action.startSlot[cell] = firstSlot(this.run[cell]);
      action.slots[cell] = slotCount(this.run[cell]);
    }
    action.seat.set(this.seat);
    return action;
  }

  /** [beams] the slots that a link cannot have. Valid until the next call. */
  private takenFrom(cell: number, seat: number): Int32Array {
    const { taken, beams, link, beam, run } = this;
    for (let band = 0; band < beams; band++) taken[band] = this.lit[seat * beams + band];
    const pairs = this.conflicts[cell * this.seats + seat];
    for (let at = 0; at < pairs.length; at += 2) {
      const other = pairs[at];
      if (link[other] === pairs[at + 1]) taken[beam[other]] |= run[other];
    }
    return taken;
  }

  private findConflicts(): void {
    const { cells, seats, inView, rule } = this;
    const pairs = Array.from({ length: cells * seats }, (): number[] => []);
    for (let cell = 0; cell < cells; cell++) {
      for (const seat of inView[cell]) {
        for (let other = 0; other < cell; other++) {
          for (const otherSeat of inView[other]) {
            if (otherSeat === seat || !rule.conflicts(cell, seat, other, otherSeat)) continue;
            pairs[cell * seats + seat].push(other, other * seats + otherSeat);
            pairs[other * seats + otherSeat].push(cell, cell * seats + seat);
          }
        }
      }
    }
    this.conflicts = pairs.map((list) => Int32Array.from(list));
  }
}
