import { describe, expect, it } from "vitest";
import { covarianceOf, gapFromPoisson, KOLMOGOROV_LIMIT, meanOf } from "../core/distributions.fixture.js";
import { type Arrivals, createArrivals, trafficField } from "./arrivals.js";

const field = trafficField({ loadMbps: 4, packetKbit: 2 });
const WEIGHTS = [5, 0, 1, 2];
const STEPS = 20_000;

/** [users][steps] */
function record(arrivals: Arrivals, steps: number, firstStep = 0) {
  const packets = new Int32Array(WEIGHTS.length).fill(99);
  const series = WEIGHTS.map((): number[] => []);
  for (let step = firstStep; step < firstStep + steps; step++) {
    arrivals.draw(step, packets);
    for (const [user, counts] of series.entries()) counts.push(packets[user]);
  }
  return series;
}

function started(settings: object, seed = 1, stepMs = 2) {
  const arrivals = createArrivals(field.parse(settings), WEIGHTS, stepMs);
  arrivals.reset(seed);
  return arrivals;
}

describe("Poisson arrivals", () => {
  it.each([4, 40, 40_000])(
    "give each user an independent Poisson count of its share of %d Mbit/s",
    (loadMbps) => {
      const arrivals = started({ loadMbps });
      const means = WEIGHTS.map((weight) => (loadMbps * weight) / 8);
      expect([...arrivals.meanPacketsPerStep]).toEqual(means);
      const series = record(arrivals, STEPS);
      for (const user of [0, 2, 3])
        expect(gapFromPoisson(series[user], means[user])).toBeLessThan(KOLMOGOROV_LIMIT);
      expect(meanOf(series[1])).toBe(0);
      const correlation = covarianceOf(series[0], series[3]) / Math.sqrt(means[0] * means[3]);
      expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(STEPS));
    },
  );
});

describe("on-off arrivals", () => {
  it.each([
    [1, 2],
    [400, 2],
    [0.1, 20],
    [40, 20],
  ])(
    "have the mean and variance of an interrupted Poisson process at %d Mbit/s in steps of %d ms",
    (loadMbps, stepMs) => {
      const counts = record(
        started({ model: "on-off", loadMbps, meanOnMs: 3, meanOffMs: 9 }, 1, stepMs),
        3 * STEPS,
      )[0];
      const mean = (loadMbps * stepMs * 5) / 16;
      const switches = (1 / 3 + 1 / 9) * stepMs;
      const variance =
        mean + (mean ** 2 * (9 / 3) * 2 * (switches - 1 + Math.exp(-switches))) / switches ** 2;
      expect(Math.abs(meanOf(counts) / mean - 1)).toBeLessThan(0.04);
      expect(Math.abs(covarianceOf(counts, counts) / variance - 1)).toBeLessThan(0.05);
    },
  );

  it("have the mean load from the first step", () => {
    const firsts = Array.from(
      { length: 3000 },
      (_, seed) => record(started({ model: "on-off" }, seed), 1)[0][0],
    );
    expect(Math.abs(meanOf(firsts) / 2.5 - 1)).toBeLessThan(0.15);
  });

  it("refuse bursts far shorter than a step", () => {
    expect(() => started({ model: "on-off" }, 1, 1e6)).toThrow("Raise traffic.meanOnMs");
  });
});

describe.each(["poisson", "on-off"])("%s arrivals", (model) => {
  it("depend on the seed alone", () => {
    const arrivals = started({ model }, 2);
    const other = record(arrivals, 200);
    arrivals.reset(1);
    const first = record(arrivals, 200);
    expect(first).toEqual(record(started({ model }, 1), 200));
    expect(first).not.toEqual(other);
  });

  it("continue from a state that went through JSON", () => {
    const [original, copy] = [started({ model }, 1), started({ model }, 2)];
    record(original, 50);
    copy.load(JSON.parse(JSON.stringify(original.save())));
    expect(record(copy, 200, 50)).toEqual(record(original, 200, 50));
  });

  it("are silent with no load, and refuse a load that would overflow", () => {
    expect(new Set(record(started({ model, loadMbps: 0 }), 20).flat())).toEqual(new Set([0]));
    expect(() => started({ model, loadMbps: 1e8, packetKbit: 0.001 })).toThrow("Raise traffic.packetKbit");
  });
});

describe("the traffic settings", () => {
  it("refuse a trace without a file, and a file that would be ignored", () => {
    expect(() => field.parse({ model: "trace" })).toThrow("needs a file");
    expect(() => field.parse({ file: "trace.csv" })).toThrow("reads traffic.file");
  });

  it("refuse a negative weight", () => {
    expect(() => createArrivals(field.parse({}), [1, -1], 1)).toThrow("User 1 has a traffic weight of -1");
  });
});

describe("Pareto arrivals", () => {
  /** The variance of a user's mean over m steps falls as m^(2H − 2). Independent users stand in for a long run. */
  function measure(settings: object) {
    const [users, short, long] = [1500, 40, 640];
    const traffic = field.parse({ loadMbps: 2 * users, meanOnMs: 2, meanOffMs: 2, ...settings });
    const arrivals = createArrivals(traffic, new Array(users).fill(1), 1);
    arrivals.reset(1);
    const packets = new Int32Array(users);
    const sums = new Float64Array(users);
    const variances: number[] = [];
    let firstMean = 0;
    for (let step = 1; step <= long; step++) {
      arrivals.draw(step - 1, packets);
      for (let user = 0; user < users; user++) sums[user] += packets[user];
      if (step === short) firstMean = meanOf([...sums]) / short;
      // Less the Poisson counts' own variance.
      if (step === short || step === long)
        variances.push(meanOf([...sums].map((sum) => (sum / step - 1) ** 2)) - 1 / step);
    }
    return { hurst: 1 + Math.log(variances[1] / variances[0]) / Math.log(long / short) / 2, firstMean };
  }

  it.each([
    [{ model: "pareto" }, 0.8],
    [{ model: "pareto", paretoShape: 1.2 }, 0.9],
    [{ model: "on-off" }, 0.5],
  ])("%j has a Hurst exponent of %d, and its mean load from the start", (settings, hurst) => {
    const measured = measure(settings);
    expect(Math.abs(measured.hurst - hurst)).toBeLessThan(0.04);
    expect(measured.firstMean).toBeCloseTo(1, 1);
  });
});
