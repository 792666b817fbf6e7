import { describe, expect, it } from "vitest";
import { allowedLevelDbwM2, article22Limit, marginDb } from "./article22.js";

const curve = (...pairs: [number, number][]) =>
  pairs.map(([percentNotExceeded, levelDbwM2]) => ({ percentNotExceeded, levelDbwM2 }));
const SLOPED = curve([0, -180], [90, -176], [99.9, -166], [100, -166]);
const STEPPED = curve([0, -185], [99.8, -185], [99.8, -180], [100, -180]);

describe("article22Limit", () => {
  it("picks the table by frequency and the nearest dish", () => {
    expect(article22Limit(12e9, 1)?.name).toBe("Article 22, Table 22-1A, 1.2 m dish");
    expect(article22Limit(18e9, 0.2)?.name).toBe("Article 22, Table 22-1B, 1 m dish");
    expect(article22Limit(20.2e9, 64)?.name).toBe("Article 22, Table 22-1C, 5 m dish");
  });

  it.each([2, 10.69, 13, 17.75, 19, 20.21])("has no curve at %d GHz", (ghz) => {
    expect(article22Limit(ghz * 1e9, 1)).toBeUndefined();
  });
});

describe("allowedLevelDbwM2", () => {
  it("is linear in decibels against the logarithm of the time exceeded", () => {
    for (const [percent, level] of [
      [100, -180],
      [Math.sqrt(1000), -178],
      [10, -176],
      [1, -171],
      [0.1, -166],
      [1e-12, -166],
    ]) {
      expect(allowedLevelDbwM2(SLOPED, percent)).toBeCloseTo(level, 9);
    }
  });
});

describe("marginDb", () => {
  it("is the least margin over all levels, counting the slots at or above each", () => {
    // -177 or more is reached for 10% of the time (1 dB to spare), and -175 for 1% (4 dB).
    expect(marginDb({ values: [-190, -177, -175], counts: [900, 90, 10] }, 1000, SLOPED)).toBeCloseTo(1, 9);
    expect(marginDb({ values: [-190, -177, -169], counts: [900, 90, 10] }, 1000, SLOPED)).toBeCloseTo(-2, 9);
  });

  it("counts slots without flux as time below every level", () => {
    expect(marginDb({ values: [-178], counts: [10] }, 10, SLOPED)).toBeCloseTo(-2, 9);
    expect(marginDb({ values: [-178], counts: [10] }, 1000, SLOPED)).toBeCloseTo(7, 9);
  });

  it("passes a run exactly on a step, and fails it with one slot more", () => {
    expect(marginDb({ values: [-182], counts: [20] }, 10_000, STEPPED)).toBeCloseTo(2, 9);
    expect(marginDb({ values: [-182], counts: [21] }, 10_000, STEPPED)).toBeCloseTo(-3, 9);
  });

  it("takes a single threshold, for all of the time or for most of it", () => {
    const levels = { values: [-200, -150], counts: [98, 2] };
    expect(marginDb(levels, 100, curve([100, -160]))).toBe(-10);
    expect(marginDb(levels, 100, curve([98, -160]))).toBe(40);
    expect(marginDb(levels, 100, curve([99, -160]))).toBe(-10);
  });

  it("is unbounded with no flux, and ignores empty bins", () => {
    expect(marginDb({ values: [-100], counts: [0] }, 10, SLOPED)).toBe(Number.POSITIVE_INFINITY);
  });
});
