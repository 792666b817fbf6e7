// The entropy weight method: an attribute counts for more when it tells the alternatives further apart.

/** `rows` is [alternatives][attributes], none negative. The weights sum to 1, and are equal if nothing differs. */
export function entropyWeights(rows: readonly (readonly number[])[]): number[] {
  const divergences = (rows[0] ?? []).map((_, attribute) => {
    const total = rows.reduce((sum, row) => sum + row[attribute], 0);
    if (rows.length < 2 || total <= 0) return 0;
    let entropy = 0;
    for (const row of rows) {
      const share = row[attribute] / total;
      if (share > 0) entropy -= share * Math.log(share);
    }
    const divergence = 1 - entropy / Math.log(rows.length);
    // Rounding must not pass for information.
    return divergence > 1e-12 ? divergence : 0;
  });
  const total = divergences.reduce((sum, divergence) => sum + divergence, 0);
  return divergences.map((divergence) => (total > 0 ? divergence / total : 1 / divergences.length));
}

/**
 * Each alternative's entropy-weighted score, up to 1. Attributes are scaled by their best value, since
 * min-max scaling would give any two alternatives equal weights whatever their values.
 */
export function entropyScores(
  rows: readonly (readonly number[])[],
  better: readonly ("higher" | "lower")[],
): number[] {
  const best = better.map((direction, attribute) =>
    (direction === "higher" ? Math.max : Math.min)(...rows.map((row) => row[attribute])),
  );
  const scaled = rows.map((row) =>
    row.map((value, attribute) => {
      if (value === best[attribute]) return 1;
      return better[attribute] === "higher" ? value / best[attribute] : best[attribute] / value;
    }),
  );
  const weights = entropyWeights(scaled);
  return scaled.map((row) => row.reduce((sum, value, attribute) => sum + value * weights[attribute], 0));
}
