// How a measured figure is held against a paper's statement.
import type { Claim } from "./types.js";

export type Check = Omit<Claim, "env" | "claim" | "note">;

/** The note is the likely reason for a miss, so a claim that holds has none. */
export function claimBuilder(env: string): (claim: string, check: Check, note?: string) => Claim {
  return (claim, check, note) => ({ env, claim, ...check, ...(note && !check.holds ? { note } : {}) });
}

export function check(
  measured: number,
  unit: string,
  holds: boolean,
  criterion: string,
  published: number | null = null,
): Check {
  return { published, measured, unit, holds, criterion };
}

export function above(bound: number, measured: number, unit = "%", published: number | null = null): Check {
  return check(measured, unit, measured > bound, `above ${bound}`, published);
}

export function atLeast(least: number, measured: number, unit = "%", published: number | null = null): Check {
  return check(measured, unit, measured >= least, `at least ${Number(least.toFixed(2))}`, published);
}

export function atMost(most: number, measured: number, unit = "%", published: number | null = null): Check {
  return check(measured, unit, measured <= most, `at most ${most}`, published);
}

export function near(published: number, measured: number, unit: string, within: number): Check {
  const criterion = `within ${Number(within.toFixed(2))} of ${published}`;
  return check(measured, unit, Math.abs(measured - published) <= within, criterion, published);
}

export function percentBelow(value: number, reference: number): number {
  return 100 * (1 - value / reference);
}
