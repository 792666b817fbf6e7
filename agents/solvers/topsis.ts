export interface Criterion {
  weight: number;
  better: "higher" | "lower";
}

/**
 * TOPSIS (Hwang and Yoon, 1981) with vector normalisation. `values` is [options, criteria]. Gives each
 * option's closeness to the ideal, from 0 to 1; 0.5 when all options are alike.
 */
export function topsis(values: readonly (readonly number[])[], criteria: readonly Criterion[]): number[] {
  const toBest = values.map(() => 0);
  const toWorst = values.map(() => 0);
  for (const [at, { weight, better }] of criteria.entries()) {
    const column = values.map((option) => option[at]);
    const length = Math.hypot(...column);
    if (length === 0) continue;
    const scaled = column.map((value) => ((better === "higher" ? weight : -weight) * value) / length);
    const [best, worst] = [Math.max(...scaled), Math.min(...scaled)];
    for (const [option, value] of scaled.entries()) {
      toBest[option] += (value - best) ** 2;
      toWorst[option] += (value - worst) ** 2;
    }
  }
  return values.map((_, option) => {
    const span = Math.sqrt(toBest[option]) + Math.sqrt(toWorst[option]);
    return span > 0 ? Math.sqrt(toWorst[option]) / span : 0.5;
  });
}
