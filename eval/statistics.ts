// 95% intervals: Student's, widened on the side to which the sample is skewed. A bootstrap cannot leave the
// range of the data, so it covers too seldom at the four to ten episodes that people run.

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
const NORMAL_QUANTILE_975 = 1.959964;
/** A small sample understates its skewness. This factor was chosen by simulating the coverage. */
const SKEWNESS_FACTOR = 2;

export function mean(values: readonly number[]): number {
  // Summing offsets keeps the mean of equal values exact.
  let offsets = 0;
  for (const value of values) offsets += value - values[0];
  return values[0] + offsets / values.length;
}

/** Abramowitz and Stegun 26.7.5. It is within 0.2% from three degrees of freedom. */
function studentQuantile(freedom: number): number {
  const z = NORMAL_QUANTILE_975;
  return (
    z +
    (z ** 3 + z) / (4 * freedom) +
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * freedom ** 2) +
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / (384 * freedom ** 3) +
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / (92160 * freedom ** 4)
  );
}

/**
 * How far the interval reaches on each side of the mean. `student` is t · s / √n. The skewed side adds the
 * Cornish–Fisher term of a studentised mean, γ (2t² + 1) / (6 √n) standard errors for a skewness of γ.
 */
function marginsOf(values: readonly number[]): { below: number; above: number; student: number } {
  const [count, centre] = [values.length, mean(values)];
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (count - 1));
  if (deviation === 0) return { below: 0, above: 0, student: 0 };
  const cubes = values.reduce((sum, value) => sum + ((value - centre) / deviation) ** 3, 0);
  const skewness = (count * cubes) / ((count - 1) * (count - 2));
  const t = studentQuantile(count - 1);
  const shift = (SKEWNESS_FACTOR * skewness * (2 * t * t + 1)) / (6 * Math.sqrt(count));
  const error = deviation / Math.sqrt(count);
  return {
    below: (t + Math.max(0, -shift)) * error,
    above: (t + Math.max(0, shift)) * error,
    student: t * error,
  };
}

function rangeAbout(estimate: number, values: readonly number[]): Interval {
  return { mean: estimate, low: Math.min(estimate, ...values), high: Math.max(estimate, ...values) };
}

/** For values of either sign, such as differences or logarithms. `estimate` may stand in for their mean. */
export function signedInterval(values: readonly number[], estimate = mean(values)): Interval {
  if (values.length < LEAST_FOR_INTERVAL) return rangeAbout(estimate, values);
  const { below, above } = marginsOf(values);
  return { mean: estimate, low: estimate - below, high: estimate + above };
}

/**
 * Amounts such as delays spread more as they grow, so Student's margin is taken on the logarithm of their mean.
 * That raises the upper end of any sample with no negative value, and the lower end only if `isAmount` says
 * that there can be none.
 */
export function meanInterval(values: readonly number[], isAmount = false): Interval {
  const centre = mean(values);
  if (values.length < LEAST_FOR_INTERVAL || centre === 0 || values.some((value) => value < 0))
    return signedInterval(values);
  const { below, above, student } = marginsOf(values);
  return {
    mean: centre,
    low: isAmount ? centre * Math.exp(-below / centre) : centre - below,
    high: centre * Math.exp(student / centre) + (above - student),
  };
}

// A metric's name carries its unit, and so the values that it can take.
const SHARE = /(Share|[jJ]ainIndex|^dropRate|^utilisation)$/;
const AMOUNT = /(Ms|Mbit2?|Mbps|Km|[sS]lots|Users|PerEpoch|Hour|Efficiency|^positions)$/;

export function metricInterval(name: string, values: readonly number[]): Interval {
  const isShare = SHARE.test(name) && values.every((value) => value <= 1);
  const interval = meanInterval(values, isShare || AMOUNT.test(name));
  return isShare ? { ...interval, high: Math.min(1, interval.high) } : interval;
}

/** Of mean(values) / mean(reference) − 1, or its negative over a negative reference, by the jackknife. */
function relativeInterval(values: readonly number[], reference: readonly number[]): Interval | null {
  const [own, other] = [mean(values), mean(reference)];
  const { low, high } = signedInterval(reference);
  if (!(low * high > 0 || reference.every((value) => value * other > 0))) return null;
  const differences = values.map((value, at) => value - reference[at]);
  const change = mean(differences) / Math.abs(other);
  if (values.length < LEAST_FOR_INTERVAL)
    return rangeAbout(
      change,
      differences.map((difference, at) => difference / Math.abs(reference[at])),
    );
  const otherWithout = (at: number): number => other - (reference[at] - other) / (values.length - 1);
  const { below, above } = marginsOf(
    values.map((value, at) => (value - (own / other) * reference[at]) / Math.abs(otherWithout(at))),
  );
  if (own <= 0 || [...values, ...reference].some((value) => value < 0))
    return { mean: change, low: change - below, high: change + above };
  // A ratio of amounts goes by its logarithm, so that no fall is over 100%.
  const ratio = own / other;
  const end = (margin: number): number => change + ratio * Math.expm1(margin / ratio);
  return { mean: change, low: end(-below), high: end(above) };
}

/** `values` minus `reference`, where equal places hold the same seed. */
export function pairedDifference(values: readonly number[], reference: readonly number[]): Difference {
  if (values.length !== reference.length) throw new RangeError("Paired samples must be of one length.");
  return {
    absolute: signedInterval(values.map((value, at) => value - reference[at])),
    relative: relativeInterval(values, reference),
  };
}

/** Of a sum of independent estimates, whose margins add in squares. */
export function sumInterval(parts: readonly Interval[]): Interval {
  if (parts.length === 1) return parts[0];
  const total = parts.reduce((sum, part) => sum + part.mean, 0);
  return {
    mean: total,
    low: total - Math.hypot(...parts.map((part) => part.mean - part.low)),
    high: total + Math.hypot(...parts.map((part) => part.high - part.mean)),
  };
}

export function percentAbove(value: number, reference: number): number {
  return 100 * (value / reference - 1);
}
