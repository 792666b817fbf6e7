import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../env/core/random.js";
import { meanInterval, pairedDifference } from "./statistics.js";

function normals(random: Random, count: number): number[] {
  return Array.from({ length: count }, () => random.normal());
}

test("intervals cover the true mean of ten normal draws about 95% of the time", () => {
  const random = new Random(1, "coverage");
  const trials = 1000;
  let covered = 0;
  for (let trial = 0; trial < trials; trial++) {
    const { low, high } = meanInterval(normals(random, 10));
    if (low <= 0 && high >= 0) covered++;
  }
  // The plain percentile bootstrap covers about 90%.
  expect(covered / trials).toBeGreaterThan(0.93);
  expect(covered / trials).toBeLessThan(0.97);
});

test.each([
  [10, 2.262],
  [30, 2.045],
  [200, 1.972],
])("the width at %i draws is that of Student's tabulated %f", (count, student) => {
  const values = normals(new Random(2, "width"), count);
  const { mean, low, high } = meanInterval(values);
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (count - 1);
  expect((high - low) / (2 * student * Math.sqrt(variance / count))).toBeCloseTo(1, 1);
});

test("an interval holds its mean, stays within the data and is the same every time", () => {
  const samples = fc.array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(samples, (values) => {
      const { mean, low, high } = meanInterval(values);
      const ordered = [Math.min(...values), low, mean, high, Math.max(...values)];
      expect(ordered).toEqual(ordered.toSorted((a, b) => a - b));
      expect(meanInterval(values)).toEqual({ mean, low, high });
    }),
    { seed: 3, numRuns: 50 },
  );
});

test("equal values give exactly that value", () => {
  expect(meanInterval([0.1, 0.1, 0.1])).toEqual({ mean: 0.1, low: 0.1, high: 0.1 });
});

test("pairing removes the noise that two agents share", () => {
  const reference = [10, 200, 35, 80, 5, 120];
  const shifted = pairedDifference(
    reference.map((value) => value - 1),
    reference,
  );
  expect(shifted.absolute).toEqual({ mean: -1, low: -1, high: -1 });
  const scaled = pairedDifference(
    reference.map((value) => 0.6 * value),
    reference,
  );
  for (const bound of Object.values(scaled.relative!)) expect(bound).toBeCloseTo(-0.4, 12);
});

test("a relative difference keeps its sign over a negative reference, and is null near zero", () => {
  expect(pairedDifference([-1, -1], [-2, -2]).relative?.mean).toBe(0.5);
  expect(pairedDifference([1, 1, 1], [0, 0, 3]).relative).toBeNull();
  expect(pairedDifference([1, 1], [0, 0]).relative).toBeNull();
});
