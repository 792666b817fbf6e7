/** √n times the Kolmogorov-Smirnov distance exceeds this once in a thousand samples of the right law. */
export const KOLMOGOROV_LIMIT = 1.95;

/** √n times the largest gap between the counts' distribution and Poisson's. */
export function gapFromPoisson(counts: readonly number[], mean: number): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  let [logProbability, difference, gap] = [-mean, 0, 0];
  for (let count = 0; count < mean + 10 * Math.sqrt(mean) + 10; count++) {
    difference += Math.exp(logProbability) - (tally.get(count) ?? 0) / counts.length;
    gap = Math.max(gap, Math.abs(difference));
    logProbability += Math.log(mean / (count + 1));
  }
  return gap * Math.sqrt(counts.length);
}

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function covarianceOf(a: readonly number[], b: readonly number[]): number {
  const [meanA, meanB] = [meanOf(a), meanOf(b)];
  return meanOf(a.map((value, index) => (value - meanA) * (b[index] - meanB)));
}
