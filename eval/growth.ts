import { mean } from "./statistics.js";
import type { BacklogSeries } from "./types.js";

/** Fewer often rise by chance. */
const LEAST_POINTS = 10;
const LEAST_RISE = 0.1;
const LEAST_RISING_PAIRS = 0.8;
/** Queues that leave less than the rest behind only drift with the sky. */
const SETTLED_SERVED_SHARE = 0.999;

/**
 * Whether the queues had not settled by the episodes' end, so that longer ones would give worse figures.
 * Over the last two thirds, the fitted line rises by a tenth of its mean, and steadily: in four pairs of points
 * in five, the later is the higher.
 */
export function isGrowing({ backlogMbit }: BacklogSeries, servedShare = 0): boolean {
  if (servedShare >= SETTLED_SERVED_SHARE) return false;
  const late = backlogMbit.slice(-Math.max(LEAST_POINTS, Math.floor((2 * backlogMbit.length) / 3)));
  if (late.length < LEAST_POINTS) return false;
  const offsets = late.map((_, at) => at - (late.length - 1) / 2);
  const slope = mean(late.map((mbit, at) => mbit * offsets[at])) / mean(offsets.map((offset) => offset ** 2));
  const rising = late.flatMap((mbit, at) => late.slice(0, at).map((earlier) => Number(mbit > earlier)));
  return slope * (late.length - 1) > LEAST_RISE * mean(late) && mean(rising) >= LEAST_RISING_PAIRS;
}
