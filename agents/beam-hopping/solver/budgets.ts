import type { HoppingObservation } from "../../../env/beam-hopping/types.js";

/** The terrestrial clusters' budgets, as sharing is added to the slots of an epoch. */
export class Budgets {
  readonly clusters: number;
  /** [clusters] how many more slots each can lose. */
  private readonly slotsLeft: Int32Array;
  /** [slots, clusters] in units of the threshold. */
  private readonly levels: Float64Array;
  /** The clusters that have no slot left to lose. */
  private spent: number[] = [];
  /** The clusters that are counted: at first, all. */
  private watched: Int32Array;

  constructor(
    private readonly observation: HoppingObservation,
    private readonly seat: Int32Array,
    slots: number,
  ) {
    this.clusters = observation.clusterBudgetSlots.length;
    this.slotsLeft = new Int32Array(this.clusters);
    this.levels = new Float64Array(slots * this.clusters);
    this.watched = this.slotsLeft.map((_, cluster) => cluster);
    this.clear();
  }

  /** Stops counting the clusters that could afford all of these, which are [shares] and all that will be tried. */
  narrowTo(slotOf: Int32Array, cellOf: Int32Array): void {
    this.clear();
    for (let share = 0; share < slotOf.length; share++) this.share(slotOf[share], cellOf[share]);
    this.watched = this.watched.filter((cluster) => this.slotsLeft[cluster] < 0);
    this.clear();
  }

  clear(): void {
    this.slotsLeft.set(this.observation.clusterBudgetSlots);
    this.levels.fill(0);
    this.spent = [];
    for (const cluster of this.watched) if (this.slotsLeft[cluster] <= 0) this.spent.push(cluster);
  }

  /** Where a cell's row of `clusterInterference` starts. */
  rowOf(cell: number): number {
    return (cell * this.observation.satelliteId.length + this.seat[cell]) * this.clusters;
  }

  /** Whether every cluster can afford the cell's sharing in the slot. */
  fits(slot: number, cell: number): boolean {
    const { levels, spent } = this;
    const interference = this.observation.clusterInterference;
    const row = this.rowOf(cell);
    for (let at = 0; at < spent.length; at++) {
      const level = levels[slot * this.clusters + spent[at]];
      if (level <= 1 && level + interference[row + spent[at]] > 1) return false;
    }
    return true;
  }

  /** How many more clusters would lose the slot. */
  newlyLost(slot: number, cell: number): number {
    const { clusters, levels } = this;
    const row = this.rowOf(cell);
    let lost = 0;
    for (let cluster = 0; cluster < clusters; cluster++) {
      const level = levels[slot * clusters + cluster];
      lost += +(level <= 1) & +(level + this.observation.clusterInterference[row + cluster] > 1);
    }
    return lost;
  }

  /** Lets the cell share in the slot if it fits, and says whether it did. */
  tryShare(slot: number, cell: number): boolean {
    if (!this.fits(slot, cell)) return false;
    this.share(slot, cell);
    return true;
  }

  private share(slot: number, cell: number): void {
    const { watched, levels, slotsLeft } = this;
    const interference = this.observation.clusterInterference;
    const row = this.rowOf(cell);
    const at = slot * this.clusters;
    for (let place = 0; place < watched.length; place++) {
      const cluster = watched[place];
      const before = levels[at + cluster];
      const after = before + interference[row + cluster];
      levels[at + cluster] = after;
      const isLost = +(before <= 1) & +(after > 1);
      slotsLeft[cluster] -= isLost;
      if (slotsLeft[cluster] === 0 && isLost) this.spent.push(cluster);
    }
  }
}
