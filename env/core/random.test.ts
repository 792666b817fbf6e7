import { describe, expect, it } from "vitest";
import { covarianceOf, gapFromPoisson, KOLMOGOROV_LIMIT } from "./distributions.fixture.js";
import { Random } from "./random.js";

const DRAWS = 40_000;
/** Four standard errors of a share, at most. */
const SHARE_TOLERANCE = 2 / Math.sqrt(DRAWS);

function draws<Value>(random: Random, draw: (random: Random) => Value, count = DRAWS) {
  return Array.from({ length: count }, () => draw(random));
}

describe("Random", () => {
  it("repeats for a seed and continues from a state that went through JSON", () => {
    const [first, second] = [new Random(7, "a"), new Random(7, "a")];
    expect(draws(first, (r) => r.normal(), 5)).toEqual(draws(second, (r) => r.normal(), 5));
    const other = new Random(8, "b");
    other.load(JSON.parse(JSON.stringify(first.save())));
    expect(draws(other, (r) => r.normal(), 5)).toEqual(draws(first, (r) => r.normal(), 5));
  });

  it("has first draws that are uncorrelated between streams and between neighbouring seeds", () => {
    const firsts = (stream: string, offset: number) =>
      Array.from({ length: 4000 }, (_, seed) => new Random(seed + offset, stream).next());
    const base = firsts("traffic", 0);
    for (const other of [firsts("fading", 0), firsts("traffic", 1)]) {
      expect(Math.abs(12 * covarianceOf(base, other))).toBeLessThan(4 / Math.sqrt(4000));
    }
  });

  it.each([0.01, 1, 17, 60, 60.5, 500, 1e5])("draws Poisson's distribution with mean %d", (mean) => {
    const counts = draws(new Random(1, "poisson"), (r) => r.poisson(mean));
    expect(gapFromPoisson(counts, mean)).toBeLessThan(KOLMOGOROV_LIMIT);
    expect(gapFromPoisson(counts, mean + 0.1 * Math.sqrt(mean) + 0.02)).toBeGreaterThan(KOLMOGOROV_LIMIT);
  });

  it("draws nothing for a Poisson mean of 0", () => {
    expect(new Set(draws(new Random(1, "poisson"), (r) => r.poisson(0), 100))).toEqual(new Set([0]));
  });

  it("meets the table of the normal distribution", () => {
    const values = draws(new Random(1, "normal"), (r) => r.normal());
    for (const [z, share] of [
      [-2, 0.02275],
      [-1, 0.15866],
      [0, 0.5],
      [0.5, 0.69146],
      [1.96, 0.975],
      [3, 0.99865],
    ]) {
      const errorLimit = 4 * Math.sqrt((share * (1 - share)) / DRAWS);
      expect(Math.abs(values.filter((value) => value < z).length / DRAWS - share)).toBeLessThan(errorLimit);
    }
  });

  it("shuffles into every order equally often", () => {
    const orders = draws(new Random(1, "shuffle"), (r) => r.shuffle([0, 1, 2]).join(""));
    for (const order of ["012", "021", "102", "120", "201", "210"]) {
      expect(Math.abs(orders.filter((drawn) => drawn === order).length / DRAWS - 1 / 6)).toBeLessThan(
        SHARE_TOLERANCE,
      );
    }
  });
});
