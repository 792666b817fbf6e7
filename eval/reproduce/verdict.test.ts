import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { pairedDifference } from "../statistics.js";
import { above, average, claimBuilder, describeCounts, exactly } from "./claims.js";
import { gain, level, noEffect, ordering, verdictOf, within } from "./verdict.js";

const runOf = (values: number[]) => ({ episodes: values.map((value) => ({ value })) });

test.each([
  ["a gain inside its band", gain(25), 22, 28, "reproduced"],
  ["a gain far too large", gain(25), 43, 47, "direction-only"],
  ["a gain whose size is unsure", gain(10), 4, 11, "direction-only"],
  ["a gain whose sign is unsure", gain(10), -2, 11, "inconclusive"],
  ["a gain that is absent", gain(10), -1, 1, "contradicted"],
  ["a ratio with no effect", gain(2, "×"), 0.9, 1.1, "contradicted"],
  ["an ordering by a hair", ordering(), 0.1, 0.2, "direction-only"],
  ["a clear ordering", ordering(), 3, 90, "reproduced"],
  ["a reversed ordering", ordering(), -9, -3, "contradicted"],
  ["a level far too low", level([14.8, 15.8], "ms"), 11.2, 12.2, "contradicted"],
  ["a level at its band's edge", level(100, "ms"), 105, 115, "inconclusive"],
  ["no effect", noEffect(), -3, 4, "reproduced"],
  ["an undefined figure", ordering(), Number.NaN, Number.NaN, "inconclusive"],
])("%s", (_, expected, low, high, verdict) => {
  expect(verdictOf(expected, { mean: (low + high) / 2, low, high, seeds: 10 })).toBe(verdict);
});

test("a few seeds decide nothing, and a figure with nothing drawn needs none", () => {
  expect(verdictOf(level(2, "ms"), average(runOf([2, 2, 2, 2]), "value"))).toBe("inconclusive");
  expect(verdictOf(within([1, 3], "dB"), exactly(2))).toBe("reproduced");
});

test("pairing finds a small gain under large differences between seeds, as evaluation does", () => {
  const random = new Random(0, "pairs");
  const base = Array.from({ length: 12 }, () => random.uniform(1, 100));
  const better = base.map((value) => value * random.uniform(1.02, 1.04));
  const lead = above(runOf(better), runOf(base), "value");
  expect(verdictOf(ordering(), lead)).toBe("reproduced");
  expect(lead.low).toBeCloseTo(100 * pairedDifference(better, base).relative!.low, 9);
  expect(verdictOf(ordering(), above(runOf(better.toReversed()), runOf(base), "value"))).toBe("inconclusive");
});

test("claims at our parameters are counted apart", () => {
  const claims = (["paper", "ours", "ours"] as const).map((parameters, at) =>
    claimBuilder("A-v0", parameters)("c", gain(10), exactly(10 * at)),
  );
  expect(claims.map(({ holds }) => holds)).toEqual([false, true, false]);
  expect(describeCounts(claims)).toEqual([
    "At the paper's parameters, of 1: 0 reproduced, 0 direction-only, 0 inconclusive, 1 contradicted.",
    "At our parameters, of 2: 1 reproduced, 1 direction-only, 0 inconclusive, 0 contradicted.",
  ]);
});
