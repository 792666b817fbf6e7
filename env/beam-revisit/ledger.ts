import { NONE } from "../core/none.js";
import type { Metrics } from "../core/types.js";
import type { RevisitScenario } from "./scenarios.js";

/** All that an episode has come to, beside its geometry and random streams. Plain JSON. */
export interface Ledger {
  /** [cells] */
  backlogMbit: number[];
  /** [cells] since the end of the latest run. */
  idleSlots: number[];
  /** [cells] the catalogue number of each one's latest satellite, or `NONE`. */
  satelliteId: number[];
  /** [cells] over the episode. */
  unlitSlots: number[];
  /** [cells] over the episode. */
  runs: number[];
  /** [cells] the latest epoch's runs, for the frame. */
  beam: number[];
  startSlot: number[];
  slots: number[];
  sentMbit: number[];
  /** Sums over cells and epochs. */
  totals: {
    backlogMbit: number;
    servedMbit: number;
    handovers: number;
    overdueCells: number;
    mostLitBeams: number;
  };
}

export function emptyLedger(cells: number): Ledger {
  const zeros = (): number[] => new Array<number>(cells).fill(0);
  return {
    backlogMbit: zeros(),
    idleSlots: zeros(),
    satelliteId: zeros().fill(NONE),
    unlitSlots: zeros(),
    runs: zeros(),
    beam: zeros(),
    startSlot: zeros(),
    slots: zeros(),
    sentMbit: zeros(),
    totals: { backlogMbit: 0, servedMbit: 0, handovers: 0, overdueCells: 0, mostLitBeams: 0 },
  };
}

/** A deep copy, which throws unless `ledger` is whole and of `cells` cells. */
export function copyLedger(ledger: Ledger, cells: number): Ledger {
  const copy = emptyLedger(0);
  for (const name of Object.keys(copy) as (keyof Ledger)[]) {
    if (name === "totals") continue;
    if (ledger[name].length !== cells || !ledger[name].every(Number.isFinite)) {
      throw new Error(`its ${name} must be ${cells} numbers`);
    }
    copy[name] = ledger[name].slice();
  }
  for (const name of Object.keys(copy.totals) as (keyof Ledger["totals"])[]) {
    if (!Number.isFinite(ledger.totals[name])) throw new Error(`its total of ${name} must be a number`);
    copy.totals[name] = ledger.totals[name];
  }
  return copy;
}

/** The cells' mean of unlit slots per run. A wait that has not ended counts too, so skipping a cell never pays. */
export function meanRevisitSlots({ unlitSlots, runs }: Ledger): number {
  let sum = 0;
  for (let cell = 0; cell < runs.length; cell++) sum += unlitSlots[cell] / Math.max(1, runs[cell]);
  return sum / runs.length;
}

/** The paper's (15): the sum of the mean revisit times, over the cells less the handovers of a mean epoch. */
export function objectiveSlots(ledger: Ledger, epochs: number): number {
  if (epochs === 0) return 0;
  // No cell is handed over in the first epoch, so the divisor is above 0.
  return meanRevisitSlots(ledger) / (1 - ledger.totals.handovers / (epochs * ledger.runs.length));
}

export function ledgerMetrics(ledger: Ledger, epochs: number, { epochMs, slots }: RevisitScenario): Metrics {
  const { totals } = ledger;
  const cellEpochs = Math.max(1, epochs * ledger.runs.length);
  const unlitSlots = ledger.unlitSlots.reduce((sum, count) => sum + count, 0);
  const revisitMs = (meanRevisitSlots(ledger) * epochMs) / slots;
  const floorMs = epochs === 0 ? 0 : epochMs * (1 - totals.mostLitBeams / cellEpochs);
  return {
    revisitMs,
    backlogMbit: totals.backlogMbit / cellEpochs,
    handoversPerEpoch: totals.handovers / cellEpochs,
    objectiveMs: (objectiveSlots(ledger, epochs) * epochMs) / slots,
    revisitGapMs: revisitMs - floorMs,
    serviceSlots: epochs === 0 ? 0 : slots - unlitSlots / cellEpochs,
    overdueShare: totals.overdueCells / cellEpochs,
    throughputMbps: (1000 * totals.servedMbit) / (Math.max(1, epochs) * epochMs),
  };
}
