import { Budgets } from "../model/budgets.js";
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
  /** The same, capped at 1. */
  private readonly cappedLevels: Float32Array;
  /** The set variables of the solution at hand, first; their cells; and 1 for one in the slot of the one before. */
  private readonly chosen: Int32Array;
  private readonly chosenCells: Int32Array;
  private readonly sameSlot: Float64Array;
  private chosenCount = 0;
  private readonly budgets: Budgets;
  /** The clusters that sharing could put over budget, and the place of the last one that it did. */
  private readonly atRisk: number[];
  private lastOverBudget = 0;
  /** [variables] the last solution that was feasible, and [at risk] a bound on the slots that each lost to it. */
  private readonly proven: Uint8Array;
  private provenLost: Float64Array;
  private lost: Float64Array;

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
    this.chosenCells = new Int32Array(places.length);
    this.sameSlot = new Float64Array(places.length);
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
    this.cappedLevels = this.levels.map((level) => Math.min(1, level));
    const budgetSlots = observation.clusterBudgetSlots;
    this.atRisk = [...budgetSlots.keys()].filter(
      (cluster) => this.mostSlotsLost(cluster) > budgetSlots[cluster],
    );
    this.proven = new Uint8Array(places.length);
    this.provenLost = new Float64Array(this.atRisk.length);
    this.lost = new Float64Array(this.atRisk.length);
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
    const { atRisk, proven, provenLost, lost } = this;
    const added = this.gather(bits);
    for (let turn = 0; turn < atRisk.length; turn++) {
      const place = (this.lastOverBudget + turn) % atRisk.length;
      const budget = this.input.observation.clusterBudgetSlots[atRisk[place]];
      // The cheapest bound first: an added bit costs a cluster one slot at most.
      lost[place] = provenLost[place] + added;
      if (lost[place] > budget) lost[place] = this.mostSlotsLost(atRisk[place]);
      if (lost[place] > budget) lost[place] = this.slotsLost(atRisk[place]);
      if (lost[place] <= budget) continue;
      this.lastOverBudget = place;
      return false;
    }
    proven.set(bits);
    [this.provenLost, this.lost] = [lost, provenLost];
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

  /** Makes `bits` the solution at hand, and gives how many of its set bits `proven` lacks. */
  private gather(bits: Bits): number {
    const { counts, cellOf, slotOf, chosen, chosenCells, sameSlot, proven } = this;
    let chosenCount = 0;
    for (let variable = 0; variable < bits.length; variable++) {
      chosen[chosenCount] = variable;
      chosenCount += bits[variable];
    }
    this.chosenCount = chosenCount;
    counts.fill(0);
    let added = 0;
    for (let at = 0, lastSlot = -1; at < chosenCount; at++) {
      const variable = chosen[at];
      chosenCells[at] = cellOf[variable];
      sameSlot[at] = +(slotOf[variable] === lastSlot);
      lastSlot = slotOf[variable];
      counts[cellOf[variable]]++;
      added += 1 - proven[variable];
    }
    return added;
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
  private mostSlotsLost(cluster: number): number {
    const { counts, cappedLevels } = this;
    const row = cluster * counts.length;
    let mostLost = 0;
    for (let cell = 0; cell < counts.length; cell++) {
      mostLost += counts[cell] * cappedLevels[row + cell];
    }
    return mostLost;
  }

  private slotsLost(cluster: number): number {
    const { levels, chosenCells, sameSlot, chosenCount } = this;
    const row = cluster * this.counts.length;
    // Random solutions defeat branch prediction, so this counts by arithmetic alone.
    let lost = 0;
    let level = 0;
    for (let at = 0; at < chosenCount; at++) {
      const before = level * sameSlot[at];
      level = before + levels[row + chosenCells[at]];
      lost += +(level > 1) - +(before > 1);
    }
    return lost;
  }
}
