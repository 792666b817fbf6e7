import { expect, test } from "vitest";
import { type EdgeRule, firstCandidate, RuleGenerator } from "./decoder-only.js";
import { STOP } from "./task.js";

function choose(rule: EdgeRule, values: number[], mayStop: boolean): number {
  const shape = { nodeFeatures: 1, neighbours: 1, linkFeatures: 1, edgeFeatures: [1, 2] };
  const generator = new RuleGenerator(shape, [() => Number.NaN, rule]);
  generator.begin(1, values.length);
  for (const value of values) generator.features[generator.addCandidate() + 1] = value;
  return generator.choose(mayStop);
}

const bySecondFeature: EdgeRule = (features, at) => features[at + 1];

test("takes the highest score, the first of equals", () => {
  expect(choose(bySecondFeature, [1, 3, 3, 2], true)).toBe(1);
  expect(choose(bySecondFeature, [-2, -1], false)).toBe(1);
  expect(choose(firstCandidate, [-2, 5], true)).toBe(0);
});

test("stops if it may and no score is above 0, or if there is no candidate", () => {
  expect(choose(bySecondFeature, [-2, 0], true)).toBe(STOP);
  expect(choose(firstCandidate, [], false)).toBe(STOP);
});
