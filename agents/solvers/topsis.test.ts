import { expect, test } from "vitest";
import { topsis } from "./topsis.js";

const criteria = [
  { weight: 0.75, better: "higher" },
  { weight: 0.25, better: "lower" },
] as const;

test("TOPSIS matches a case worked on paper", () => {
  // Both columns have length 5, so the options lie 0.15 apart on one axis and 0.05 on the other.
  const [first, second] = topsis(
    [
      [3, 3],
      [4, 4],
    ],
    criteria,
  );
  expect(first).toBeCloseTo(0.25, 12);
  expect(second).toBeCloseTo(0.75, 12);
});

test("an option that is better on every criterion is closer, whatever the units", () => {
  const options = [
    [1, 9],
    [5, 2],
    [4, 3],
    [6, 8],
  ];
  const closeness = topsis(options, criteria);
  expect(closeness[0]).toBe(0);
  expect(closeness[1]).toBeGreaterThan(closeness[2]);
  const rescaled = topsis(
    options.map(([a, b]) => [a * 1000, b / 7]),
    criteria,
  );
  for (const [at, value] of closeness.entries()) expect(rescaled[at]).toBeCloseTo(value, 12);
});

test("options that are alike, or all zero, tie", () => {
  expect(
    topsis(
      [
        [0, 2],
        [0, 2],
      ],
      criteria,
    ),
  ).toEqual([0.5, 0.5]);
});
