import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import type { Tuning } from "./tuning.js";

/** However low a cell's weight, lighting it is better than leaving the beam dark. */
const LEAST_WEIGHT = 0.05;

/**
 * Fills an epoch's slots. A group is the beams of one satellite, polarisation and slot. Each in turn takes the
 * cells that fit together and are worth most; later passes choose each group again, given all the others. A lit
 * slot is worth what it sends times 1 + α (logWeight + ln(1 + q / q₀)), with q what is left of the cell's queue.
 */
export class PatternSearch {
  /** [cells] after `fill`; below 0 where a slot is partly empty. */
  readonly leftMbit: Float64Array;
  /** [cells] a factor on what each one's slots are worth; 1 unless the caller sets it. */
  readonly factor: Float64Array;
  /** [cells] */
  private readonly slotMbit: Float64Array;
  private readonly logWeight: Float64Array;
  private readonly value: Float64Array;
  private readonly link: Int32Array;
  /** [cells] grouped by seat, each seat's from the highest value down; and each cell's place in that. */
  private readonly ranked: Int32Array;
  private readonly rank: Int32Array;
  /** [seats + 1] where each seat's cells start in `ranked`. */
  private readonly starts: Int32Array;
  /** [cells][...] the rivals that other satellites serve. */
  private readonly foreignRivals: number[][];
  /** [slots, seats, polarisations, beams of one] */
  private readonly groups: Int32Array;
  /** [cells] scratch: those that the group at hand could light, and those on trial. */
  private readonly open: Int32Array;
  private readonly trial: Int32Array;
  private readonly perQueueScale: number;
  private seat: Int32Array = new Int32Array(0);
  private conflict: Uint8Array = new Uint8Array(0);
  private illumination = new Uint8Array(0);
  private perScaleMbit = 0;

  constructor(
    private readonly env: HoppingView,
    private readonly tuning: Tuning,
  ) {
    const { scenario, facts } = env;
    const cells = facts.cells.count;
    [this.leftMbit, this.slotMbit, this.logWeight, this.value] = [0, 1, 2, 3].map(
      () => new Float64Array(cells),
    );
    [this.link, this.ranked, this.rank, this.open] = [0, 1, 2, 3].map(() => new Int32Array(cells));
    this.factor = new Float64Array(cells).fill(1);
    this.trial = new Int32Array(facts.beamsPerPolarisation);
    this.starts = new Int32Array(facts.seats + 1);
    this.foreignRivals = Array.from({ length: cells }, () => []);
    this.groups = new Int32Array(scenario.slots * facts.seats * scenario.beams);
    this.perQueueScale = scenario.slotMs / (1000 * tuning.queueScaleS);
  }

  /** Gives the illumination. Passes end early once every beam is full. */
  fill(observation: HoppingObservation, seat: Int32Array, passes: number): Uint8Array {
    const { slots, polarisations } = this.env.scenario;
    const { seats, beamsPerPolarisation } = this.env.facts;
    this.start(observation, seat);
    for (let pass = 0, isFull = false; pass < passes && !isFull; pass++) {
      isFull = true;
      for (let slot = 0, group = 0; slot < slots; slot++) {
        for (let at = 0; at < seats; at++) {
          for (let polarisation = 1; polarisation <= polarisations; polarisation++) {
            if (!this.refill(group, slot * seat.length, at, polarisation)) isFull = false;
            group += beamsPerPolarisation;
          }
        }
      }
    }
    return this.illumination;
  }

  private start(observation: HoppingObservation, seat: Int32Array): void {
    const { link, slotMbit, ranked, starts } = this;
    const { seats } = this.env.facts;
    const cells = seat.length;
    this.seat = seat;
    this.conflict = observation.conflict;
    this.illumination = new Uint8Array(this.env.scenario.slots * cells);
    this.groups.fill(NONE);
    this.leftMbit.set(observation.backlogMbit);
    this.value.fill(0);
    let [count, bestMbit] = [0, 0];
    for (let at = 0; at < seats; at++) {
      for (let cell = 0; cell < cells; cell++) {
        if (seat[cell] !== at || observation.slotMbit[cell * seats + at] === 0) continue;
        link[cell] = cell * seats + at;
        slotMbit[cell] = observation.slotMbit[link[cell]];
        bestMbit = Math.max(bestMbit, slotMbit[cell]);
        this.rank[cell] = count;
        ranked[count++] = cell;
      }
      starts[at + 1] = count;
    }
    this.perScaleMbit = this.perQueueScale / bestMbit;
    for (const cell of ranked.slice(0, count)) {
      let partners = 0;
      this.foreignRivals[cell].length = 0;
      for (let place = 0; place < count; place++) {
        const other = ranked[place];
        const conflicts = this.conflict[link[cell] * cells * seats + link[other]];
        if (seat[other] === seat[cell]) partners += 1 - conflicts;
        else if (conflicts) this.foreignRivals[cell].push(other);
      }
      this.logWeight[cell] = this.tuning.lonelyWeight / partners;
      this.send(cell, 0);
    }
  }

  /** Takes `mbit` off a cell's queue, and ranks it anew. */
  private send(cell: number, mbit: number): void {
    const { value, ranked, rank, starts } = this;
    this.leftMbit[cell] -= mbit;
    const left = this.leftMbit[cell];
    let worth = 0;
    if (left > 1e-9) {
      const mbitWeight =
        1 + this.tuning.queueWeight * (this.logWeight[cell] + Math.log(1 + left * this.perScaleMbit));
      worth = Math.min(left, this.slotMbit[cell]) * Math.max(LEAST_WEIGHT, mbitWeight) * this.factor[cell];
    }
    value[cell] = worth;
    const first = starts[this.seat[cell]];
    const last = starts[this.seat[cell] + 1] - 1;
    let place = rank[cell];
    for (; place > first && value[ranked[place - 1]] < worth; place--) {
      ranked[place] = ranked[place - 1];
      rank[ranked[place]] = place;
    }
    for (; place < last && value[ranked[place + 1]] > worth; place++) {
      ranked[place] = ranked[place + 1];
      rank[ranked[place]] = place;
    }
    ranked[place] = cell;
    rank[cell] = place;
  }

  /** Chooses a group's cells again, and says whether they fill its beams. */
  private refill(group: number, row: number, seat: number, polarisation: number): boolean {
    const { groups, illumination, slotMbit, ranked, open, value } = this;
    const end = group + this.trial.length;
    for (let beam = group; beam < end && groups[beam] !== NONE; beam++) {
      illumination[row + groups[beam]] = 0;
      this.send(groups[beam], -slotMbit[groups[beam]]);
      groups[beam] = NONE;
    }
    let count = 0;
    for (let place = this.starts[seat]; place < this.starts[seat + 1] && value[ranked[place]] > 0; place++) {
      const cell = ranked[place];
      const rivals = this.foreignRivals[cell];
      let isOpen = illumination[row + cell] === 0;
      for (let at = 0; isOpen && at < rivals.length; at++)
        isOpen = illumination[row + rivals[at]] !== polarisation;
      if (isOpen) open[count++] = cell;
    }
    this.chooseGroup(group, count);
    let isFull = groups[end - 1] !== NONE;
    for (let beam = group; beam < end && groups[beam] !== NONE; beam++) {
      const cell = groups[beam];
      illumination[row + cell] = polarisation;
      this.send(cell, slotMbit[cell]);
      if (this.leftMbit[cell] < 0) isFull = false;
    }
    return isFull;
  }

  /** Each open cell leads a group that is completed greedily, which for two beams finds the best pair. */
  private chooseGroup(group: number, count: number): void {
    const { open, trial, value, link, conflict } = this;
    const beams = trial.length;
    const links = link.length * this.env.facts.seats;
    let best = 0;
    for (let lead = 0; lead < count && beams * value[open[lead]] > best; lead++) {
      let size = 0;
      let worth = 0;
      for (let at = lead; at < count && size < beams; at++) {
        const row = link[open[at]] * links;
        let member = 0;
        while (member < size && conflict[row + link[trial[member]]] === 0) member++;
        if (member < size) continue;
        trial[size++] = open[at];
        worth += value[open[at]];
      }
      if (worth <= best) continue;
      best = worth;
      for (let beam = 0; beam < beams; beam++) this.groups[group + beam] = beam < size ? trial[beam] : NONE;
    }
  }
}
