// The total carried over the total offered. A mean of the episodes' shares would count a quiet hour as much as the peak.
import { sumOf } from "../../env/core/summaries.js";
import { type Interval, signedInterval } from "../../eval/statistics.js";
import type { AgentResult } from "../../eval/types.js";

/** With the interval of the ratio's linearisation over the episodes. */
export function pooledShare({ episodes, distributions: { sums = {} } }: AgentResult): Interval {
  const totalMbps = sumOf(sums.offeredMbps) / sums.offeredMbps.length;
  const share = Math.min(1, sumOf(sums.servedMbps) / sumOf(sums.offeredMbps));
  const known = episodes.map(({ metrics }) => metrics.throughputMbps / metrics.servedShare || 0);
  // An episode that carries nothing does not tell what it was offered, so those share the rest.
  const darkMbps = (totalMbps - sumOf(known)) / known.filter((mbps) => mbps === 0).length;
  const residuals = episodes.map(
    ({ metrics }, at) =>
      ((metrics.servedShare - share) * (known[at] || darkMbps) * episodes.length) / totalMbps,
  );
  const { low, high } = signedInterval(
    residuals.map((residual) => share + residual),
    share,
  );
  return { mean: share, low: Math.max(0, Math.min(share, low)), high: Math.min(1, Math.max(share, high)) };
}
