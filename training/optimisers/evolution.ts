// Evolution strategies with mirrored samples (Salimans and others, 2017).
import type { Layout, Matrix } from "../../agents/gnn/layout.js";

/** One pair cannot count for more than this relative difference, or a single collapse would steer the step. */
const MOST_DIFFERENCE = 0.2;

const cellsOf = ({ offset, columns }: Matrix, rows: number): number[] =>
  Array.from({ length: rows * columns }, (_, cell) => offset + cell);

/**
 * The weights that evolve: the price network's, and the linear paths of the heads of `kinds`. With `linear`, the
 * hidden units' part in the prices stays at zero.
 */
export function evolvedWeights(layout: Layout, kinds: readonly number[], linear: boolean): number[] {
  const heads = kinds.flatMap((kind) => cellsOf(layout.heads[kind].skip, layout.heads[kind].skip.rows));
  if (!layout.prices) return heads;
  const { hidden, output } = layout.prices;
  if (linear) return [...heads, ...cellsOf(output, hidden.rows)];
  return [...heads, ...cellsOf(hidden, hidden.rows), ...cellsOf(output, output.rows)];
}

/** About ln(plus / minus), so that each episode counts alike, as in a geometric mean. */
export function relativeDifference(plus: number, minus: number): number {
  const difference = (2 * (plus - minus)) / (Math.abs(plus) + Math.abs(minus) || 1);
  return Math.max(-MOST_DIFFERENCE, Math.min(MOST_DIFFERENCE, difference));
}
