import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../env/core/random.js";
import { geometricInterval } from "./benchmark/score.js";
import { estimate } from "./reproduce/claims.js";
import { type Interval, meanInterval, pairedDifference } from "./statistics.js";

const TRIALS = 1000;
const exponential = (random: Random) => -Math.log(1 - random.uniform(0, 1));
const lognormal = (random: Random, sigma: number) => Math.exp(sigma * random.normal() - sigma ** 2 / 2);

type Draws = (draw: (random: Random) => number) => number[];

/** A load that two agents share, and noise of their own. The first has 0.8 times the second's mean. */
function paired(draws: Draws) {
  const loads = draws((random) => lognormal(random, 0.7));
  return [0.8, 1].map((scale) =>
    draws((random) => lognormal(random, 0.3)).map((noise, at) => scale * noise * loads[at]),
  );
}

// Each case has the true figure, and its interval from a sample.
const CASES: [name: string, truth: number, intervalOf: (draws: Draws) => Interval][] = [
  ["a normal mean near zero", -0.2, (draws) => meanInterval(draws((random) => random.normal() - 0.2))],
  [
    "a normal amount",
    4,
    (draws) =>
      meanInterval(
        draws((random) => random.normal() + 4),
        true,
      ),
  ],
  ["an exponential mean", 1, (draws) => meanInterval(draws(exponential), true)],
  [
    "a lognormal mean, σ = 0.5",
    1,
    (draws) =>
      meanInterval(
        draws((random) => lognormal(random, 0.5)),
        true,
      ),
  ],
  [
    "a lognormal mean, σ = 1",
    1,
    (draws) =>
      meanInterval(
        draws((random) => lognormal(random, 1)),
        true,
      ),
  ],
  [
    "a share with a tail below",
    0.98,
    (draws) =>
      meanInterval(
        draws((random) => 1 - 0.02 * exponential(random)),
        true,
      ),
  ],
  [
    "a paired difference",
    -0.2,
    (draws) => pairedDifference(...(paired(draws) as [number[], number[]])).absolute,
  ],
  [
    "a relative difference",
    -0.2,
    (draws) => pairedDifference(...(paired(draws) as [number[], number[]])).relative!,
  ],
  ["a score", 1, (draws) => geometricInterval([draws((random) => Math.exp(random.normal()))])],
  [
    "a score with a skewed logarithm",
    Math.E,
    (draws) => geometricInterval([draws(exponential).map(Math.exp)]),
  ],
  [
    "an overall score",
    1,
    (draws) => {
      const scores = () => draws((random) => Math.exp(random.normal()));
      const shared = scores();
      return geometricInterval([shared, shared, [...scores(), ...scores()]]);
    },
  ],
  [
    "a claim on the least of two ratios",
    0.8,
    (draws) => {
      const [own, other] = paired(draws).map((values) => ({ episodes: values.map((value) => ({ value })) }));
      return estimate((meanOf) =>
        Math.min(meanOf(own, "value") / meanOf(other, "value"), 2 / meanOf(other, "value")),
      );
    },
  ],
];

describe.each([4, 6, 10])("with %i seeds, the interval covers", (count) => {
  test.each(CASES)("%s", (name, truth, intervalOf) => {
    const random = new Random(count, name);
    const draws: Draws = (draw) => Array.from({ length: count }, () => draw(random));
    let covered = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const { low, high } = intervalOf(draws);
      if (low <= truth && truth <= high) covered++;
    }
    expect(covered / TRIALS).toBeGreaterThan(0.91);
    expect(covered / TRIALS).toBeLessThan(0.99);
  });
});

test.each([
  [4, 3.182],
  [10, 2.262],
  [30, 2.045],
  [200, 1.972],
])("%i values with no skew get Student's tabulated %f", (count, student) => {
  const { high } = meanInterval(Array.from({ length: count }, (_, at) => (at % 2 ? 1 : -1)));
  expect(high * Math.sqrt(count - 1)).toBeCloseTo(student, 2);
});

test("an interval is finite and holds its mean, and an amount's is never negative", () => {
  const samples = fc.array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(samples, (values) => {
      const amount = meanInterval(values.map(Math.abs), true);
      const { absolute, relative } = pairedDifference(values, values.toReversed());
      for (const { low, mean, high } of [meanInterval(values), amount, absolute, relative ?? absolute])
        expect(-Infinity < low && low <= mean && mean <= high && high < Infinity).toBe(true);
      expect(amount.low).toBeGreaterThanOrEqual(0);
    }),
    { seed: 3, numRuns: 200 },
  );
});

test("equal values give exactly that value, and two or three their range", () => {
  expect(meanInterval([0.1, 0.1, 0.1, 0.1, 0.1], true)).toEqual({ mean: 0.1, low: 0.1, high: 0.1 });
  expect(meanInterval([1, 2, 6])).toEqual({ mean: 3, low: 1, high: 6 });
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
