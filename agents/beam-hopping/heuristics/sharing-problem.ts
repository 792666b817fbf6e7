import { sumOf } from "../../../env/core/summaries.js";
import { Budgets } from "../solver/budgets.js";
import type { SharingInput } from "./stages.js";

type Bits = Uint8Array | Int32Array;

interface Filled {
  /** [slots, cells] */
  sharing: Uint8Array;
  fitness: number;
  sentMbit: number;
}

/** The paper's P4. A variable is a lit slot of a cell that still has data queued, in slot order. */
export class SharingProblem {
  /** [variables] */
  private readonly slotOf: Int32Array;
  private readonly cellOf: Int32Array;
  /** [cells] Q′, what the satellites' own band leaves. */
  private readonly leftMbit: Float64Array;
  /** [cells] what one shared slot carries. */
  private readonly slotMbit: Float64Array;
  /** [cells] shared slots in the solution at hand. */
  private readonly counts: Int32Array;
  private readonly budgets: Budgets;

  constructor(private readonly input: SharingInput) {
    const { env, observation, seat, illumination } = input;
    const cells = seat.length;
    const ownMbit = Float64Array.from(seat, (at, cell) =>
      at < 0 ? 0 : observation.slotMbit[cell * env.facts.seats + at],
    );
    this.slotMbit = ownMbit.map((mbit) => mbit * env.facts.sharedRateRatio);
    this.leftMbit = observation.backlogMbit.slice();
    this.counts = new Int32Array(cells);
    this.budgets = new Budgets(observation, seat, env.scenario.slots);
    for (let at = 0; at < illumination.length; at++) if (illumination[at]) this.counts[at % cells]++;
    for (let cell = 0; cell < cells; cell++) {
      this.leftMbit[cell] = Math.max(0, this.leftMbit[cell] - this.counts[cell] * ownMbit[cell]);
    }
    const places: number[] = [];
    for (let at = 0; at < illumination.length; at++) {
      if (illumination[at] && this.leftMbit[at % cells] > 0 && ownMbit[at % cells] > 0) places.push(at);
    }
    this.slotOf = new Int32Array(places.map((at) => Math.floor(at / cells)));
    this.cellOf = new Int32Array(places.map((at) => at % cells));
    this.budgets.narrowTo(this.slotOf, this.cellOf);
  }

  get size(): number {
    return this.cellOf.length;
  }

  /** Clears each set bit that breaks a budget or whose cell has nothing left to send, and gives the paper's (38), less its constant. */
  repair(bits: Bits): number {
    this.budgets.clear();
    this.counts.fill(0);
    for (let variable = 0; variable < bits.length; variable++)
      if (bits[variable] && !this.add(variable)) bits[variable] = 0;
    return this.score();
  }

  /** Repairs `bits`, then sets all that still fit, in `order`: by default the variables' own. */
  fill(bits: Bits, order: Iterable<number> = bits.keys()): Filled {
    this.repair(bits);
    for (const variable of order) if (!bits[variable] && this.add(variable)) bits[variable] = 1;
    const sentMbit = this.leftMbit.map((mbit, cell) =>
      Math.min(mbit, this.counts[cell] * this.slotMbit[cell]),
    );
    return { sharing: this.toSharing(bits), fitness: this.score(), sentMbit: sumOf(sentMbit) };
  }

  /** The variables cell by cell, from the longest queue. */
  byQueue(): number[] {
    const { cellOf, leftMbit } = this;
    return [...cellOf.keys()].sort(
      (a, b) => leftMbit[cellOf[b]] - leftMbit[cellOf[a]] || cellOf[a] - cellOf[b] || a - b,
    );
  }

  toSharing(bits: Bits): Uint8Array {
    const sharing = new Uint8Array(this.input.illumination.length);
    for (let variable = 0; variable < bits.length; variable++) {
      sharing[this.slotOf[variable] * this.counts.length + this.cellOf[variable]] = bits[variable];
    }
    return sharing;
  }

  private add(variable: number): boolean {
    const cell = this.cellOf[variable];
    if (this.counts[cell] * this.slotMbit[cell] >= this.leftMbit[cell]) return false;
    if (!this.budgets.tryShare(this.slotOf[variable], cell)) return false;
    this.counts[cell]++;
    return true;
  }

  private score(): number {
    let sum = 0;
    for (let cell = 0; cell < this.counts.length; cell++) {
      sum -= Math.max(0, this.leftMbit[cell] - this.counts[cell] * this.slotMbit[cell]) ** 2;
    }
    return sum;
  }
}
