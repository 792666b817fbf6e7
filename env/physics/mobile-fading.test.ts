import { expect, test } from "vitest";
import { toDb } from "./link.js";
import { MobileFading } from "./mobile-fading.js";

const SNS3 = {
  speedKmPerH: 360,
  clear: { stayProbability: 0.9684, meanDb: 0, sigmaDb: 0.5 },
  shadowed: { stayProbability: 0.5845, meanDb: -10, sigmaDb: 3 },
  correlationM: 2,
  multipathDb: -25,
};
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function powers(fading: MobileFading, cells: number) {
  const faded = new Float64Array(cells);
  fading.apply(new Float64Array(cells).fill(1), faded);
  return [...faded];
}

test.each([1, 4])(
  "the states meet SNS3's matrix over 100 m, taken in %i steps, and its time in each",
  (steps) => {
    const fading = new MobileFading(SNS3, 1000, 1, 12e9, 1000 / steps);
    fading.start(1);
    const stays: number[][] = [[], []];
    for (let leg = 0; leg < 60; leg++) {
      const before = [...fading.isShadowed];
      for (let step = 0; step < steps; step++) fading.advance();
      for (const [terminal, state] of before.entries())
        stays[state].push(Number(fading.isShadowed[terminal] === state));
    }
    expect(Math.abs(mean(stays[0]) - 0.9684)).toBeLessThan(0.003);
    expect(Math.abs(mean(stays[1]) - 0.5845)).toBeLessThan(0.025);
    expect(Math.abs(stays[1].length / 60_000 - 0.0316 / (0.0316 + 0.4155))).toBeLessThan(0.007);
  },
);

test("without multipath, each state's level is normal in dB with its mean and σ", () => {
  const fading = new MobileFading({ ...SNS3, multipathDb: -100 }, 30_000, 1, 12e9, 1);
  fading.start(2);
  const levelsDb = powers(fading, 30_000).map(toDb);
  for (const [state, { meanDb, sigmaDb }] of [SNS3.clear, SNS3.shadowed].entries()) {
    const own = levelsDb.filter((_, terminal) => fading.isShadowed[terminal] === state);
    expect(Math.abs(mean(own) - meanDb)).toBeLessThan(0.07 * sigmaDb);
    expect(Math.sqrt(mean(own.map((db) => (db - meanDb) ** 2))) / sigmaDb).toBeCloseTo(1, 1);
  }
});

test("with a steady direct ray, the power has the Rician mean and variance", () => {
  const steady = { stayProbability: 0.9, meanDb: 0, sigmaDb: 0 };
  const fading = new MobileFading(
    { ...SNS3, clear: steady, shadowed: steady, multipathDb: -10 },
    1,
    40_000,
    12e9,
    1,
  );
  fading.start(3);
  const samples = powers(fading, 40_000);
  expect(mean(samples)).toBeCloseTo(1.1, 1.7);
  expect(mean(samples.map((power) => (power - 1.1) ** 2))).toBeCloseTo(2 * 0.1 + 0.1 ** 2, 1.7);
});

test("a terminal that stands still keeps its channel", () => {
  const fading = new MobileFading({ ...SNS3, speedKmPerH: 0 }, 50, 2, 12e9, 1);
  fading.start(4);
  const before = powers(fading, 100);
  fading.advance();
  expect(powers(fading, 100)).toEqual(before);
});
