import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { geneticSearch } from "./genetic.js";

test("genetic search reaches the brute-force optimum of small bounded knapsacks", () => {
  const valueCounts = [2, 3, 2, 4, 1, 3, 2, 3];
  const all = valueCounts.reduce<number[][]>(
    (heads, count) => heads.flatMap((head) => Array.from({ length: count }, (_, value) => [...head, value])),
    [[]],
  );
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed, "knapsack");
    const items = valueCounts.map(() => ({ value: random.uniform(1, 5), size: random.uniform(1, 5) }));
    const fitness = (genes: ArrayLike<number>) => {
      const total = (key: "value" | "size") =>
        items.reduce((sum, item, at) => sum + item[key] * genes[at], 0);
      return total("value") - 5 * Math.max(0, total("size") - 15);
    };
    const found = geneticSearch({ valueCounts, fitness }, { population: 40, generations: 80 }, random);
    expect(found.fitness).toBeCloseTo(Math.max(...all.map(fitness)), 9);
    expect(fitness(found.genes)).toBe(found.fitness);
  }
});

test("a seeded solution is never lost", () => {
  const needle = Array.from({ length: 40 }, (_, at) => at % 2);
  const found = geneticSearch(
    {
      valueCounts: needle.map(() => 2),
      fitness: (genes) => Number(`${genes}` === `${needle}`),
      seeds: [needle],
    },
    { population: 6, generations: 20, mutationRate: 1 },
    new Random(0, "test"),
  );
  expect([...found.genes]).toEqual(needle);
});
