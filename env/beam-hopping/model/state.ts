import { NONE } from "../../core/none.js";
import type { HoppingFacts } from "../types.js";

/** All that an episode changes besides the satellites, the clusters and the random streams. */
export interface Ledger {
  /** [cells] */
  backlogMbit: Float64Array;
  handoverQueue: Float64Array;
  handovers: Int32Array;
  /** [cells] the catalogue number of each one's latest satellite, kept through a gap in coverage. */
  servingId: Int32Array;
  /** [cells, seats] */
  newlyInView: Uint8Array;
  /** [1] */
  utilisation: Float64Array;
  /** [cells] of the last epoch, for the frame. */
  deliveredMbit: Float64Array;
  sinr: Float64Array;
  /** [slots, cells] the last epoch's illumination and sharing, for the frame. */
  illumination: Uint8Array;
  sharing: Uint8Array;
}

/** Sums over the epochs so far. */
export interface Totals {
  backlogMbit: number;
  deliveredMbit: number;
  unservedMbit2: number;
  utilisation: number;
  litSlots: number;
  sharedSlots: number;
}

export type SavedLedger = Record<keyof Ledger, number[]>;

export function emptyLedger({ cells: { count }, seats }: HoppingFacts, slots: number): Ledger {
  return {
    backlogMbit: new Float64Array(count),
    handoverQueue: new Float64Array(count),
    handovers: new Int32Array(count),
    servingId: new Int32Array(count).fill(NONE),
    newlyInView: new Uint8Array(count * seats),
    utilisation: new Float64Array(1),
    deliveredMbit: new Float64Array(count),
    sinr: new Float64Array(count),
    illumination: new Uint8Array(slots * count),
    sharing: new Uint8Array(slots * count),
  };
}

export function emptyTotals(): Totals {
  return { backlogMbit: 0, deliveredMbit: 0, unservedMbit2: 0, utilisation: 0, litSlots: 0, sharedSlots: 0 };
}

export function saveLedger(ledger: Ledger): SavedLedger {
  return Object.fromEntries(
    Object.entries(ledger).map(([name, values]) => [name, Array.from(values)]),
  ) as SavedLedger;
}

export function loadLedger(ledger: Ledger, saved: SavedLedger): void {
  for (const name of Object.keys(ledger) as (keyof Ledger)[]) {
    const values = saved[name];
    if (values?.length !== ledger[name].length || !values.every(Number.isFinite)) {
      throw new Error(`its ${name} does not fit the scenario`);
    }
    ledger[name].set(values);
  }
}

export function loadTotals(saved: Totals): Totals {
  const names = Object.keys(emptyTotals()) as (keyof Totals)[];
  if (!names.every((name) => Number.isFinite(saved[name]))) throw new Error("its totals are not all numbers");
  return { ...saved };
}
