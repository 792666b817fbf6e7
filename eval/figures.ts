// Figures as text, alike in the terminal and in reports.
import { type Interval, LEAST_FOR_INTERVAL } from "./statistics.js";
import type { Comparison, Evaluation } from "./types.js";

/** What is left of a difference of equal figures. */
export const ROUNDING_ERROR = 1e-12;

/** Four significant digits, or as many decimals as `scale` would get. */
export function formatNumber(value: number, scale = value): string {
  const size = Math.abs(scale);
  if (Math.abs(value) < ROUNDING_ERROR) return "0";
  if (size >= 1e7 || size < 1e-3) return value.toExponential(2);
  return value.toFixed(Math.min(5, Math.max(0, 3 - Math.floor(Math.log10(size)))));
}

export function formatInterval({ mean, low, high }: Interval): string {
  if (high - low <= ROUNDING_ERROR * Math.max(1, Math.abs(mean))) return formatNumber(mean);
  const scale = Math.max(Math.abs(low), Math.abs(high));
  return `${formatNumber(mean, scale)} [${formatNumber(low, scale)}, ${formatNumber(high, scale)}]`;
}

function signedPercent(fraction: number): string {
  const percent = 100 * fraction;
  const text = percent.toFixed(Math.abs(percent) < 1000 ? 1 : 0);
  return Number(text) === 0 ? "0.0" : `${percent > 0 ? "+" : ""}${text}`;
}

export function formatRelativeInterval({ mean, low, high }: Interval): string {
  return `${signedPercent(mean)}%${low === high ? "" : ` [${signedPercent(low)}, ${signedPercent(high)}]`}`;
}

export function formatComparison(comparison: Comparison | undefined, metric: string): string {
  if (comparison === undefined) return "-";
  const { absolute, relative } = comparison.metrics[metric];
  return relative ? formatRelativeInterval(relative) : formatInterval(absolute);
}

export function formatWithUnit(value: number, unit: string): string {
  return `${Number(formatNumber(value))}${/^%|^$/.test(unit) ? "" : " "}${unit}`;
}

/** What the brackets after a mean of two or more episodes hold. */
export function bracketsText(episodes: number): string {
  return episodes < LEAST_FOR_INTERVAL
    ? `ranges, as ${episodes} episodes are too few for 95% intervals`
    : "95% intervals";
}

/** A chart's caption for its marks. */
export function spreadText(episodes: number): string {
  if (episodes === 1) return "One episode";
  return episodes < LEAST_FOR_INTERVAL
    ? `Means and ranges of ${episodes} episodes`
    : "Means and 95% intervals";
}

export function formatSeeds({ first, count }: Evaluation["seeds"]): string {
  return count === 1 ? `seed ${first}` : `seeds ${first} to ${first + count - 1}`;
}
