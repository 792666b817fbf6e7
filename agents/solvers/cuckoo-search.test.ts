import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { cuckooSearch } from "./cuckoo-search.js";

test("finds the known least of a function with many local ones", () => {
  const ripples = (point: Float64Array) =>
    point.reduce((sum, x) => sum + 10 * (x - 0.3) ** 2 + 1 - Math.cos(50 * (x - 0.3)), 0);
  const settings = { dimensions: 3, nests: 15, generations: 200, goodEnough: 0 };
  for (const x of cuckooSearch(ripples, settings, new Random(0, "test"))) expect(x).toBeCloseTo(0.3, 2);
});
