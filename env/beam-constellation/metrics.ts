import { LINK_METRICS, SERVED_SHARE, type ServiceLog } from "../core/service-log.js";
import { sumOf } from "../core/summaries.js";
import type { MetricSpec, Metrics } from "../core/types.js";
import { MS_PER_HOUR } from "../scenario/time.js";

export const metrics: MetricSpec[] = [
  SERVED_SHARE,
  { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
  { name: "worstCellsServedShare", label: "5th-percentile cell's load carried (share)", better: "higher" },
  { name: "handoversPerCellHour", label: "Handovers per cell and hour", better: "lower" },
  { name: "alphaUtility", label: "Mean α-utility of a cell", better: "higher", isPerNode: true },
  ...LINK_METRICS,
];

const SERIES = ["offeredMbps", "servedMbps", "handovers", "utility"] as const;
type Series = Record<(typeof SERIES)[number], number[]>;

/** All cells' totals, step by step. */
export class History {
  series: Series = { offeredMbps: [], servedMbps: [], handovers: [], utility: [] };

  add(totals: Record<keyof Series, number>): void {
    for (const name of SERIES) this.series[name].push(totals[name]);
  }

  save(): Series {
    return structuredClone(this.series);
  }

  load(saved: Series): void {
    if (!SERIES.every((name) => saved[name].every(Number.isFinite)))
      throw new Error("its history must be numbers");
    this.series = structuredClone(saved);
  }
}

/** Those that the service log does not give. */
export function metricsOf({ series }: History, { sums }: ServiceLog, stepMs: number): Metrics {
  const steps = Math.max(1, series.servedMbps.length);
  const shares = sums.sentMbit.map((mbit, cell) => Math.min(1, mbit / (sums.offeredMbit[cell] || 1))).sort();
  return {
    throughputMbps: sumOf(series.servedMbps) / steps,
    worstCellsServedShare: shares[Math.ceil(0.05 * shares.length) - 1],
    handoversPerCellHour: (sumOf(series.handovers) * MS_PER_HOUR) / (shares.length * steps * stepMs),
    alphaUtility: sumOf(series.utility) / steps,
  };
}
