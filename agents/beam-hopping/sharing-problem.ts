import { Budgets } from "./budgets.js";
import type { SharingInput } from "./stages.js";

type Bits = Uint8Array | Int32Array;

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
  /** [clusters, cells] the interference at the cells' seats, transposed to be read a cluster at a time. */
  private readonly levels: Float32Array;
  /** The set variables of the solution at hand, first. */
  private readonly chosen: Int32Array;
  private chosenCount = 0;
  private readonly budgets: Budgets;
  /** The clusters that sharing could put over budget, and the place of the last one that it did. */
  private readonly atRisk: number[];
  private lastOverBudget = 0;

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
    this.chosen = new Int32Array(places.length);
    this.counts.fill(0);
    for (const cell of this.cellOf) this.counts[cell]++;
    const { clusters } = this.budgets;
    this.levels = new Float32Array(clusters * cells);
    for (let cell = 0; cell < cells; cell++) {
      if (this.counts[cell] === 0) continue;
      const row = this.budgets.rowOf(cell);
      for (let cluster = 0; cluster < clusters; cluster++) {
        this.levels[cluster * cells + cell] = observation.clusterInterference[row + cluster];
      }
    }
    this.atRisk = [...observation.clusterBudgetSlots.keys()].filter((cluster) =>
      this.mayBeOverBudget(cluster),
    );
  }

  get size(): number {
    return this.cellOf.length;
  }

  /** The paper's (38) less its constant: a solution that breaks a budget scores as sharing nothing. */
  fitness(bits: Bits): number {
    if (!this.isFeasible(bits)) this.counts.fill(0);
    return this.score();
  }

  isFeasible(bits: Bits): boolean {
    const { counts, cellOf, chosen, atRisk } = this;
    let chosenCount = 0;
    for (let variable = 0; variable < bits.length; variable++) {
      chosen[chosenCount] = variable;
      chosenCount += bits[variable];
    }
    this.chosenCount = chosenCount;
    counts.fill(0);
    for (let at = 0; at < chosenCount; at++) counts[cellOf[chosen[at]]]++;
    for (let turn = 0; turn < atRisk.length; turn++) {
      const place = (this.lastOverBudget + turn) % atRisk.length;
      if (!this.isOverBudget(atRisk[place])) continue;
      this.lastOverBudget = place;
      return false;
    }
    return true;
  }

  /** Clears each set bit that breaks a budget or whose cell has nothing left to send, and gives the fitness. */
  repair(bits: Bits): number {
    this.budgets.clear();
    this.counts.fill(0);
    for (let variable = 0; variable < bits.length; variable++)
      if (bits[variable] && !this.add(variable)) bits[variable] = 0;
    return this.score();
  }

  /** Repairs `bits`, then sets all that still fit, cell by cell from the longest queue. Gives [slots, cells]. */
  complete(bits: Bits): Uint8Array {
    const { cellOf, leftMbit } = this;
    const variablesOfCell = Array.from(leftMbit, (): number[] => []);
    for (let variable = 0; variable < bits.length; variable++)
      variablesOfCell[cellOf[variable]].push(variable);
    const order = [...leftMbit.keys()]
      .sort((a, b) => leftMbit[b] - leftMbit[a])
      .flatMap((cell) => variablesOfCell[cell]);
    this.repair(bits);
    for (const variable of order) if (!bits[variable] && this.add(variable)) bits[variable] = 1;
    return this.toSharing(bits);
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

  /** A bound from `counts` alone: a lost slot's levels, each capped at 1, sum to 1 or more. */
  private mayBeOverBudget(cluster: number): boolean {
    const { counts, levels } = this;
    const row = cluster * counts.length;
    let mostLost = 0;
    for (let cell = 0; cell < counts.length; cell++) {
      mostLost += counts[cell] * Math.min(1, levels[row + cell]);
    }
    return mostLost > this.input.observation.clusterBudgetSlots[cluster];
  }

  private isOverBudget(cluster: number): boolean {
    if (!this.mayBeOverBudget(cluster)) return false;
    const { levels, slotOf, cellOf, chosen, chosenCount } = this;
    const row = cluster * this.counts.length;
    // Random solutions defeat branch prediction, so this counts by arithmetic alone.
    let lost = 0;
    let level = 0;
    let lastSlot = -1;
    for (let at = 0; at < chosenCount; at++) {
      const slot = slotOf[chosen[at]];
      const before = level * +(slot === lastSlot);
      level = before + levels[row + cellOf[chosen[at]]];
      lost += +(level > 1) - +(before > 1);
      lastSlot = slot;
    }
    return lost > this.input.observation.clusterBudgetSlots[cluster];
  }
}
