import { describe, expect, it } from "vitest";
import { Random } from "../../env/core/random.js";
import { entropyScores, entropyWeights } from "./entropy-weights.js";

describe("entropy weights", () => {
  it("match the binary entropies of 1/2, 1/4 and 0", () => {
    const quarter = 1 - 0.811278;
    const weights = entropyWeights([
      [5, 1, 0],
      [5, 3, 7],
    ]);
    expect(weights[0]).toBe(0);
    expect(weights[1]).toBeCloseTo(quarter / (1 + quarter), 5);
    expect(weights[2]).toBeCloseTo(1 / (1 + quarter), 5);
  });

  it("are equal when there is nothing to tell apart", () => {
    expect(entropyWeights([[3, 0]])).toEqual([0.5, 0.5]);
    expect(entropyScores([[0, 0]], ["higher", "lower"])).toEqual([1]);
  });

  it("never score a dominated alternative higher, and ignore units", () => {
    const random = new Random(1, "entropy-test");
    const better = ["higher", "lower", "higher"] as const;
    for (let trial = 0; trial < 100; trial++) {
      const rows = Array.from({ length: 5 }, () => better.map(() => random.integer(4)));
      const scores = entropyScores(rows, better);
      rows.forEach((a, i) => {
        rows.forEach((b, j) => {
          if (a[0] >= b[0] && a[1] <= b[1] && a[2] >= b[2])
            expect(scores[i]).toBeGreaterThanOrEqual(scores[j]);
        });
      });
      const rescaled = rows.map(([a, b, c]) => [1000 * a, b / 7, c]);
      for (const [i, score] of entropyScores(rescaled, better).entries())
        expect(score).toBeCloseTo(scores[i], 9);
    }
  });
});
