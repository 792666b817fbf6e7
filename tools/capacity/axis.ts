// The values of a setting that a search may try.
import { InputError } from "../../runtime/errors.js";

export interface Axis {
  start: number;
  /** Rising, from one end of the range to the other, ever further apart away from `start`. */
  rungs: number[];
  /** A round value about midway; undefined once the two are within the tolerance. */
  between(first: number, second: number): number | undefined;
}

/** By default a search reaches from a thousandth of the scenario's value to 16 times it. */
const [MOST_HALVINGS, MOST_DOUBLINGS] = [10, 4];
/** Or 32 to either side, for levels and angles, which can be zero or negative. */
const ADDED_STEPS = [1, 2, 4, 8, 16, 32];
const ADDITIVE = /[a-z](Db[a-zA-Z]*|Deg)$/;
/** Ends the bisection of a range that starts at 0, where no ratio closes. */
const LEAST_SHARE_OF_START = 2 ** -MOST_HALVINGS;

function refusal(check: (value: number) => void, value: number): InputError | undefined {
  try {
    check(value);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function rounded(value: number, within: number): number {
  const unit = 10 ** Math.floor(Math.log10(within));
  return Number((Math.round(value / unit) * unit).toPrecision(12));
}

/** `check` throws for a value that the environment refuses. `own` is the scenario's value. */
export function axisOf(
  path: string,
  own: number | null,
  range: readonly [number, number] | undefined,
  tolerance: number,
  check: (value: number) => void,
): Axis {
  for (const end of range ?? []) check(end);
  const start = range ? Math.min(range[1], Math.max(range[0], own ?? range[1])) : (own as number);
  const isValid = (value: number): boolean => refusal(check, value) === undefined;
  const isWhole = Number.isInteger(start) && [0.5, -0.5, 1e-3, -1e-3].every((part) => !isValid(start + part));
  const isAdditive = ADDITIVE.test(path) || start <= 0;

  const between: Axis["between"] = (first, second) => {
    const gap = Math.abs(first - second);
    const size = Math.max(
      Math.min(Math.abs(first), Math.abs(second)),
      LEAST_SHARE_OF_START * (Math.abs(start) || 1),
    );
    // A share of 2% is 0.1 dB.
    if (gap <= Math.max(isWhole ? 1 : 0, ADDITIVE.test(path) ? 5 * tolerance : tolerance * size))
      return undefined;
    const middle = rounded((first + second) / 2, gap / 4);
    return isWhole ? Math.round(middle) : middle;
  };

  const outwards = (sign: 1 | -1): number[] => {
    const end = range?.[Number(sign > 0)];
    const count = end !== undefined || sign < 0 ? MOST_HALVINGS : MOST_DOUBLINGS;
    const steps = isAdditive
      ? ADDED_STEPS.map((step) => Number((start + sign * step).toPrecision(12)))
      : Array.from({ length: count }, (_, at) => Number((start * 2 ** (sign * (at + 1))).toPrecision(3)));
    const wanted = end === undefined ? steps : [...steps.filter((step) => sign * (end - step) > 0), end];
    const rungs: number[] = [];
    for (const value of isWhole ? wanted.map(Math.round) : wanted) {
      if (isValid(value)) {
        rungs.push(value);
        continue;
      }
      let [inside, outside] = [rungs.at(-1) ?? start, value];
      for (let next = between(inside, outside); next !== undefined; next = between(inside, outside)) {
        if (isValid(next)) inside = next;
        else outside = next;
      }
      return [...rungs, inside];
    }
    return rungs;
  };
  return { start, between, rungs: [...new Set([...outwards(-1).reverse(), start, ...outwards(1)])] };
}

/**
 * The hardest value that meets a test, on the assumption that all easier ones do too; null if none does.
 * It walks over `stops`, easiest first, from `from` to the first change, and then bisects.
 */
export async function hardestMeeting(
  { between }: Axis,
  stops: readonly number[],
  from: number,
  meets: (value: number) => Promise<boolean>,
): Promise<number | null> {
  const startMeets = await meets(from);
  const step = startMeets ? 1 : -1;
  let at = stops.indexOf(from);
  while (stops[at + step] !== undefined && (await meets(stops[at + step])) === startMeets) at += step;
  if (stops[at + step] === undefined) return startMeets ? stops[at] : null;
  let [met, missed] = startMeets ? [stops[at], stops[at + 1]] : [stops[at - 1], stops[at]];
  for (let next = between(met, missed); next !== undefined; next = between(met, missed)) {
    if (await meets(next)) met = next;
    else missed = next;
  }
  return met;
}
