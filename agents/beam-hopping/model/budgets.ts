import type { HoppingObservation } from "../../../env/beam-hopping/types.js";

/** The terrestrial clusters' budgets, as sharing is added to the slots of an epoch. */
export class Budgets {
  readonly clusters: number;
  /** [clusters] how many more slots each can lose. */
  private readonly slotsLeft: Int32Array;
  /** [slots, clusters] in units of the threshold. */
  private readonly levels: Float64Array;
  /** [cells] the cluster that last refused each, which is the likeliest to refuse it again. */
  private readonly refusedBy: Int32Array;

  constructor(
    private readonly observation: HoppingObservation,
    private readonly seat: Int32Array,
    slots: number,
  ) {
    this.clusters = observation.clusterBudgetSlots.length;
    this.slotsLeft = observation.clusterBudgetSlots.slice();
    this.levels = new Float64Array(slots * this.clusters);
    this.refusedBy = new Int32Array(seat.length);
  }

  clear(): void {
    this.slotsLeft.set(this.observation.clusterBudgetSlots);
    this.levels.fill(0);
  }

  /** Where a cell's row of `clusterInterference` starts. */
  rowOf(cell: number): number {
    return (cell * this.observation.satelliteId.length + this.seat[cell]) * this.clusters;
  }

  /** Whether every cluster can afford the cell's sharing in the slot. */
  fits(slot: number, cell: number): boolean {
    const { clusters, levels, slotsLeft } = this;
    const interference = this.observation.clusterInterference;
    const row = this.rowOf(cell);
    const at = slot * clusters;
    for (let turn = 0, cluster = this.refusedBy[cell]; turn < clusters; turn++, cluster++) {
      if (cluster === clusters) cluster = 0;
      if (slotsLeft[cluster] > 0) continue;
      const level = levels[at + cluster];
      if (level > 1 || level + interference[row + cluster] <= 1) continue;
      this.refusedBy[cell] = cluster;
      return false;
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
    const { clusters, levels, slotsLeft } = this;
    const interference = this.observation.clusterInterference;
    const row = this.rowOf(cell);
    const at = slot * clusters;
    for (let cluster = 0; cluster < clusters; cluster++) {
      const before = levels[at + cluster];
      const after = before + interference[row + cluster];
      levels[at + cluster] = after;
      if (after > 1 && before <= 1) slotsLeft[cluster]--;
    }
    return true;
  }
}
