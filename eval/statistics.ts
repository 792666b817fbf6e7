// Seeded 95% intervals by the expanded percentile bootstrap (Hesterberg, 2015). The plain percentile
// bootstrap is too narrow at the ten or twenty episodes that people run.
import { Random } from "../env/core/random.js";

export interface Interval {
  mean: number;
  low: number;
  high: number;
}

export interface Difference {
  absolute: Interval;
  /** As a fraction of the size of the reference's mean; null where that mean could be zero. */
  relative: Interval | null;
}

/** Fewer values give only their range. */
export const LEAST_FOR_INTERVAL = 4;
const RESAMPLES = 2000;
const NORMAL_QUANTILE_975 = 1.959964;

export function mean(values: readonly number[]): number {
  // Summing offsets keeps the mean of equal values exact.
  let offsets = 0;
  for (const value of values) offsets += value - values[0];
  return values[0] + offsets / values.length;
}

export function meanInterval(values: readonly number[]): Interval {
  return percentileInterval(mean(values), resampledMeans(values), values.length);
}

/** `values` minus `reference`, where equal places hold the same seed. */
export function pairedDifference(values: readonly number[], reference: readonly number[]): Difference {
  if (values.length !== reference.length) throw new RangeError("Paired samples must be of one length.");
  const differences = values.map((value, index) => value - reference[index]);
  const differenceMeans = resampledMeans(differences);
  const absolute = percentileInterval(mean(differences), differenceMeans, values.length);
  const referenceMean = mean(reference);
  const referenceMeans = resampledMeans(reference);
  if (!referenceMeans.every((resampled) => resampled * referenceMean > 0))
    return { absolute, relative: null };
  const ratios = differenceMeans.map((difference, index) => difference / Math.abs(referenceMeans[index]));
  const relative = percentileInterval(absolute.mean / Math.abs(referenceMean), ratios, values.length);
  return { absolute, relative };
}

/** Samples of one length are resampled at the same places, which keeps pairs together. */
export function resampledMeans(values: readonly number[]): Float64Array {
  const [first] = values;
  const means = new Float64Array(RESAMPLES);
  if (values.every((value) => value === first)) return means.fill(first);
  const random = new Random(0, "bootstrap");
  for (let resample = 0; resample < RESAMPLES; resample++) {
    let sum = 0;
    for (let draw = 0; draw < values.length; draw++) sum += values[random.integer(values.length)];
    means[resample] = sum / values.length;
  }
  return means;
}

export function percentileInterval(estimate: number, resampled: Float64Array, sampleSize: number): Interval {
  const sorted = resampled.toSorted();
  const cut = Math.floor(tailShare(sampleSize) * RESAMPLES);
  return {
    mean: estimate,
    low: Math.min(estimate, sorted[cut]),
    high: Math.max(estimate, sorted[RESAMPLES - 1 - cut]),
  };
}

/** The share to cut from each end so that normal data get the width of Student's interval. */
function tailShare(sampleSize: number): number {
  if (sampleSize < LEAST_FOR_INTERVAL) return 0;
  const freedom = sampleSize - 1;
  const z = NORMAL_QUANTILE_975;
  // Abramowitz and Stegun 26.7.5.
  const student =
    z +
    (z ** 3 + z) / (4 * freedom) +
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * freedom ** 2) +
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / (384 * freedom ** 3);
  return normalTail(student * Math.sqrt(sampleSize / freedom));
}

/** Abramowitz and Stegun 26.2.11. */
function normalTail(z: number): number {
  let sum = 0;
  for (let odd = 1, term = z; term > 1e-12; odd += 2, term *= (z * z) / odd) sum += term;
  return 0.5 - (sum * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
}

export function percentAbove(value: number, reference: number): number {
  return 100 * (value / reference - 1);
}
