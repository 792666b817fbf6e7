import type { Histogram } from "./types.js";

export function totalOf({ counts }: Histogram): number {
  return sumOf(counts);
}

/** 0 for an empty histogram. */
export function meanOf(histogram: Histogram): number {
  const weighted = histogram.values.reduce((sum, value, bin) => sum + value * histogram.counts[bin], 0);
  return weighted / Math.max(1, totalOf(histogram));
}

/** The least value that at least `share` of the counts do not exceed; 0 for an empty histogram. */
export function quantileOf(histogram: Histogram, share: number): number {
  let remaining = share * totalOf(histogram);
  return (
    histogram.values.find((_, bin) => {
      remaining -= histogram.counts[bin];
      return remaining <= 0;
    }) ?? 0
  );
}

/** Jain's fairness index. It is 0 when nobody gets anything, so that serving nobody does not look fair. */
export function jainIndex(amounts: Iterable<number>): number {
  let [count, sum, squares] = [0, 0, 0];
  for (const amount of amounts) [count, sum, squares] = [count + 1, sum + amount, squares + amount * amount];
  return squares > 0 ? (sum * sum) / (count * squares) : 0;
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}
