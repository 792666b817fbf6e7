import { LINK_METRICS, SERVED_SHARE } from "../core/service-log.js";
import type { MetricSpec, Metrics } from "../core/types.js";

export const metrics: MetricSpec[] = [
  { name: "backlogMbit", label: "Mean queue of a cell (Mbit)", better: "lower", isPerNode: true },
  { name: "handoversPerEpoch", label: "Handovers of a cell (per epoch)", better: "lower" },
  { name: "worstCellHandoversPerEpoch", label: "Handovers of the worst cell (per epoch)", better: "lower" },
  { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
  { name: "unservedMbit2", label: "Sum of squared unserved queues (Mbit²)", better: "lower" },
  { name: "utilisation", label: "Beam slots lit (share)", better: "higher" },
  { name: "sharedSlotShare", label: "Lit slots with the terrestrial band (share)", better: "higher" },
  SERVED_SHARE,
  ...LINK_METRICS,
];

/** Sums over the epochs so far. */
export type Totals = Record<
  "backlogMbit" | "deliveredMbit" | "unservedMbit2" | "utilisation" | "litSlots" | "sharedSlots",
  number
>;

export function emptyTotals(): Totals {
  return { backlogMbit: 0, deliveredMbit: 0, unservedMbit2: 0, utilisation: 0, litSlots: 0, sharedSlots: 0 };
}

/** `handovers` is [cells]. */
export function metricsOf(totals: Totals, handovers: Int32Array, steps: number, epochMs: number): Metrics {
  const epochs = Math.max(1, steps);
  return {
    backlogMbit: totals.backlogMbit / epochs,
    handoversPerEpoch: handovers.reduce((sum, count) => sum + count, 0) / (handovers.length * epochs),
    worstCellHandoversPerEpoch: Math.max(...handovers) / epochs,
    throughputMbps: (1000 * totals.deliveredMbit) / (epochs * epochMs),
    unservedMbit2: totals.unservedMbit2 / epochs,
    utilisation: totals.utilisation / epochs,
    sharedSlotShare: totals.sharedSlots / Math.max(1, totals.litSlots),
  };
}
