import { LINK_METRICS, SERVED_SHARE } from "../core/service-log.js";
import type { MetricSpec, Metrics } from "../core/types.js";
import type { RevisitState } from "./model/state.js";
import type { RevisitScenario } from "./scenarios.js";

export const metrics: MetricSpec[] = [
  { name: "revisitMs", label: "Mean beam revisit time (ms)", better: "lower" },
  { name: "backlogMbit", label: "Mean queue of a cell (Mbit)", better: "lower", isPerNode: true },
  { name: "handoversPerEpoch", label: "Handovers of a cell (per epoch)", better: "lower" },
  { name: "objectiveMs", label: "Revisit time weighted for handovers (ms)", better: "lower" },
  { name: "revisitGapMs", label: "Revisit time above its floor (ms)", better: "lower" },
  { name: "serviceSlots", label: "Service of a cell (slots per epoch)", better: "higher" },
  { name: "overdueShare", label: "Cells past the revisit limit (share)", better: "lower" },
  { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
  SERVED_SHARE,
  // Conflicts are forbidden, and what interference is left does not lower a rate.
  ...LINK_METRICS.map((spec) => ({ ...spec, label: spec.label.replace("SINR", "SNR") })),
];

/** The cells' mean of unlit slots per run. A wait that has not ended counts too, so skipping a cell never pays. */
function meanRevisitSlots({ unlitSlots, runs }: RevisitState): number {
  let sum = 0;
  for (let cell = 0; cell < runs.length; cell++) sum += unlitSlots[cell] / Math.max(1, runs[cell]);
  return sum / runs.length;
}

/** The paper's (15): the sum of the mean revisit times, over the cells less the handovers of a mean epoch. */
export function objectiveSlots(state: RevisitState, epochs: number): number {
  if (epochs === 0) return 0;
  // No cell is handed over in the first epoch, so the divisor is above 0.
  return meanRevisitSlots(state) / (1 - state.totals.handovers / (epochs * state.runs.length));
}

export function metricsOf(state: RevisitState, epochs: number, { epochMs, slots }: RevisitScenario): Metrics {
  const { totals } = state;
  const cellEpochs = Math.max(1, epochs * state.runs.length);
  const unlitSlots = state.unlitSlots.reduce((sum, count) => sum + count, 0);
  const revisitMs = (meanRevisitSlots(state) * epochMs) / slots;
  const floorMs = epochs === 0 ? 0 : epochMs * (1 - totals.mostLitBeams / cellEpochs);
  return {
    revisitMs,
    backlogMbit: totals.backlogMbit / cellEpochs,
    handoversPerEpoch: totals.handovers / cellEpochs,
    objectiveMs: (objectiveSlots(state, epochs) * epochMs) / slots,
    revisitGapMs: revisitMs - floorMs,
    serviceSlots: epochs === 0 ? 0 : slots - unlitSlots / cellEpochs,
    overdueShare: totals.overdueCells / cellEpochs,
    throughputMbps: (1000 * totals.servedMbit) / (Math.max(1, epochs) * epochMs),
  };
}
