import fc from "fast-check";
import { expect, test } from "vitest";
import { quantileOf } from "../env/core/summaries.js";
import { DurationCounter, mergeDistributions, mergeHistograms } from "./histogram.js";

function histogramOf(samples: number[]) {
  const values = [...new Set(samples)].sort((a, b) => a - b);
  return { values, counts: values.map((value) => samples.filter((sample) => sample === value).length) };
}

test("merging histograms equals counting the pooled samples, and quantiles equal sorting them", () => {
  const samples = fc.array(fc.integer({ min: -5, max: 5 }));
  fc.assert(
    fc.property(samples, samples, (first, second) => {
      const pooled = [...first, ...second].sort((a, b) => a - b);
      const merged = mergeHistograms(histogramOf(first), histogramOf(second));
      expect(merged).toEqual(histogramOf(pooled));
      expect(quantileOf(merged, 0.5)).toBe(pooled[Math.ceil(pooled.length / 2) - 1] ?? 0);
    }),
    { seed: 1 },
  );
});

test("EPFD records pool by site, and sites of one name stay apart", () => {
  const record = (site: string, levels: number[], slots = 4) => ({
    site,
    slots,
    levelsDbwM2: histogramOf(levels),
    referenceBandwidthHz: 4e4,
    limitName: "",
    limit: [],
  });
  const merged = mergeDistributions(
    { epfd: [record("a", [1]), record("a", [2]), record("b", [3])] },
    { epfd: [record("c", [9]), record("a", [1]), record("a", [5])] },
  );
  expect(merged.epfd).toEqual([
    record("a", [1, 1], 8),
    record("a", [2, 5], 8),
    record("b", [3]),
    record("c", [9]),
  ]);
});

test("durations keep their quantiles to about 1%", () => {
  const counter = new DurationCounter();
  for (let count = 0; count <= 10_000; count++) counter.add(count / 1000);
  const histogram = counter.histogramMs();
  expect(histogram.values.length).toBeLessThan(1000);
  expect(Math.abs(quantileOf(histogram, 0.5) / 5 - 1)).toBeLessThan(0.011);
  expect(Math.abs(quantileOf(histogram, 0.99) / 9.9 - 1)).toBeLessThan(0.011);
});
