import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { type ValueStep, valueTargets } from "./value-targets.js";

const costs = { holdingCost: 1, expiryCost: 7, discount: 0.9 };

function stepOf(queues: number[], estimate: number, changes: Partial<ValueStep> = {}): ValueStep {
  const each = (value: number) => new Float32Array(queues.length).fill(value);
  const expires = new Uint8Array(queues.length);
  return {
    queues,
    terms: each(0),
    estimates: each(estimate),
    emptyingPrices: each(Number.NaN),
    expires,
    costs,
    ...changes,
  };
}

test("a unit costs its steps in the queue, and then the price at which the queue is emptied", () => {
  const emptied = stepOf([8, 3], 10, { emptyingPrices: Float32Array.of(Number.NaN, 2) });
  const [[first]] = valueTargets([stepOf([3], 5), stepOf([8], 5), stepOf([], 5), emptied]);
  expect(first).toBeCloseTo(1 + 0.9 + 0.81 + 0.729 * 2, 5);
});

test("a unit that expires costs that, whatever follows", () => {
  const [[first]] = valueTargets([stepOf([0], 5, { expires: Uint8Array.of(1) }), stepOf([0], 50)]);
  expect(first).toBe(8);
});

test("the true cost of a queue that is emptied at random is the targets' fixed point, and others move towards it", () => {
  const [chance, price] = [0.3, 2];
  const exact = (1 + 0.9 * chance * price) / (1 - 0.9 * (1 - chance));
  const meanTarget = (estimate: number) => {
    const random = new Random(0, "test");
    const steps = Array.from({ length: 20_000 }, () =>
      stepOf([0], estimate, random.next() < chance ? { emptyingPrices: Float32Array.of(price) } : {}),
    );
    return valueTargets(steps).reduce((sum, [target]) => sum + target, 0) / steps.length;
  };
  expect(meanTarget(exact)).toBeCloseTo(exact, 1);
  for (const estimate of [exact / 2, 3 * exact])
    expect(Math.abs(meanTarget(estimate) - exact)).toBeLessThan(Math.abs(estimate - exact) / 3);
});
