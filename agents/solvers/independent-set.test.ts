import { describe, expect, it } from "vitest";
import { Random } from "../../env/core/random.js";
import { conflictGraph, graphOfEdges, greedyIndependentSet } from "./independent-set.js";

function drawProblem(seed: number) {
  const random = new Random(seed, "independent-set-test");
  const size = 1 + random.integer(11);
  const density = random.next();
  const masks = new Array<number>(size).fill(0);
  const graph = conflictGraph(size, (a, b) => {
    if (random.next() >= density) return false;
    masks[a] |= 1 << b;
    masks[b] |= 1 << a;
    return true;
  });
  const weights = masks.map(() => (random.next() < 0.15 ? 0 : random.uniform(0.1, 5)));
  const weightOf = (set: number) => weights.reduce((sum, weight, v) => sum + weight * ((set >> v) & 1), 0);
  const isIndependent = (set: number) => masks.every((mask, v) => !((set >> v) & 1) || !(mask & set));
  const found = greedyIndependentSet(graph, weights).reduce((set, vertex) => set | (1 << vertex), 0);
  return { size, masks, weights, weightOf, isIndependent, found };
}

describe("greedyIndependentSet", () => {
  const problems = Array.from({ length: 150 }, (_, seed) => drawProblem(seed));

  it("gives a maximal independent set of the vertices that have weight", () => {
    for (const { weights, isIndependent, found } of problems) {
      expect(isIndependent(found)).toBe(true);
      weights.forEach((weight, vertex) => {
        const isKept = ((found >> vertex) & 1) === 1;
        expect(isKept).toBe(weight > 0 && isIndependent(found | (1 << vertex)));
      });
    }
  });

  it("meets its lower bound, and averages within 5% of brute force", () => {
    let shares = 0;
    for (const { size, masks, weights, weightOf, isIndependent, found } of problems) {
      const bound = weights.reduce((sum, w, v) => sum + (w && (w * w) / (w + weightOf(masks[v]))), 0);
      expect(weightOf(found)).toBeGreaterThanOrEqual(bound - 1e-9);
      let optimum = 0;
      for (let set = 0; set < 1 << size; set++)
        if (isIndependent(set)) optimum = Math.max(optimum, weightOf(set));
      shares += optimum > 0 ? weightOf(found) / optimum : 1;
    }
    expect(shares / problems.length).toBeGreaterThan(0.95);
  });

  it("prefers a star's leaves to its heavier centre", () => {
    const star = graphOfEdges(4, [0, 1, 0, 2, 0, 3]);
    expect(greedyIndependentSet(star, [3, 2, 2, 2])).toEqual([1, 2, 3]);
  });
});

it("a graph with hundreds of kept vertices is visited by falling ratio, the first among equals", () => {
  // Disjoint pairs, of which the heavier vertex is kept.
  const weights = Array.from({ length: 400 }, (_, vertex) => (vertex % 2 ? 2 + ((7 * vertex) % 11) : 1));
  const graph = conflictGraph(weights.length, (a, b) => a >> 1 === b >> 1);
  const heavier = [...weights.keys()].filter((vertex) => vertex % 2);
  expect(greedyIndependentSet(graph, weights)).toEqual(heavier.sort((a, b) => weights[b] - weights[a]));
});
