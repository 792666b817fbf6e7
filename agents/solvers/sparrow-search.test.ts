import { describe, expect, it } from "vitest";
import { Random } from "../../env/core/random.js";
import { sparrowSearch } from "./sparrow-search.js";

const SETTINGS = { population: 20, iterations: 50, localSearches: 10, producers: 4, spectators: 2 };
const ITEMS = 14;

function drawKnapsack(random: Random) {
  const items = Array.from({ length: ITEMS }, () => [random.uniform(1, 10), random.uniform(1, 10)]);
  return (bits: ArrayLike<number>) => {
    let [value, size] = [0, 0];
    for (let item = 0; item < ITEMS; item++) {
      value += bits[item] * items[item][0];
      size += bits[item] * items[item][1];
    }
    return size <= 30 ? value : 0;
  };
}

describe("sparrowSearch", () => {
  it("comes within 5% of brute force on knapsacks, and beats as many blind draws", () => {
    const random = new Random(3, "sparrow-test");
    const totals = { found: 0, blind: 0, optimum: 0 };
    const bits = new Uint8Array(ITEMS);
    for (let trial = 0; trial < 12; trial++) {
      const valueOfBits = drawKnapsack(random);
      const valueOfSet = (set: number) => {
        for (let item = 0; item < ITEMS; item++) bits[item] = (set >> item) & 1;
        return valueOfBits(bits);
      };
      const met: number[] = [];
      const found = sparrowSearch(ITEMS, (tried) => met[met.push(valueOfBits(tried)) - 1], SETTINGS, random);
      expect(found.fitness).toBe(valueOfBits(found.bits));
      expect(found.fitness).toBe(Math.max(...met));
      totals.found += found.fitness;
      totals.blind += Math.max(...met.map(() => valueOfSet(random.integer(1 << ITEMS))));
      totals.optimum += Math.max(...Array.from({ length: 1 << ITEMS }, (_, set) => valueOfSet(set)));
    }
    expect(totals.found / totals.optimum).toBeGreaterThan(0.95);
    expect(totals.found).toBeGreaterThan(totals.blind);
  });

  it("copes with no elements and with a flat fitness", () => {
    const random = new Random(0, "sparrow-test");
    expect(sparrowSearch(0, () => 2, SETTINGS, random)).toEqual({ bits: new Uint8Array(0), fitness: 2 });
    expect(sparrowSearch(5, () => -1, SETTINGS, random).fitness).toBe(-1);
  });
});
