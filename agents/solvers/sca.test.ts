import { describe, expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { allocatePower, type GroupUtility, type PowerProblem } from "./sca.js";

const SQUARE_ROOT: GroupUtility = {
  value: (_, rate) => 2 * Math.sqrt(rate),
  slope: (_, rate) => rate ** -0.5,
};
const SUM_RATE: GroupUtility = { value: (_, rate) => rate, slope: () => 1 };

function utilityAt(problem: PowerProblem, power: ArrayLike<number>): number {
  const rates: number[] = [];
  for (let link = 0; link < problem.noise.length; link++) {
    const own = problem.transmitterOf?.[link] ?? link;
    const heard = Array.from(power, (sent, from) => sent * problem.gain[link * power.length + from]);
    const sinr =
      heard[own] / heard.reduce((sum, one, from) => (from === own ? sum : sum + one), problem.noise[link]);
    const group = problem.groupOf?.[link] ?? link;
    rates[group] = (rates[group] ?? 0) + (problem.efficiency?.(sinr) ?? Math.log2(1 + sinr));
  }
  return rates.reduce((sum, rate, group) => sum + problem.utility.value(group, rate), 0);
}

function drawProblem(random: Random, transmitters: number, links: number): PowerProblem {
  const draws = (count: number, low: number, high: number) =>
    Array.from({ length: count }, () => 10 ** random.uniform(low, high));
  const transmitterOf = Array.from({ length: links }, (_, link) => link % transmitters);
  return {
    gain: transmitterOf.flatMap((own) => draws(transmitters, -4, -0.5).with(own, random.uniform(0.5, 2))),
    noise: draws(links, -4, 0),
    transmitterOf,
    maxPower: draws(transmitters, -0.3, 0),
    budgets: [
      { weights: new Array(transmitters).fill(1), limit: transmitters * random.uniform(0.3, 1) },
      { weights: draws(transmitters, -14, -12), limit: transmitters * 10 ** random.uniform(-13.5, -12) },
    ],
    utility: SQUARE_ROOT,
  };
}

function isFeasible({ maxPower, budgets }: PowerProblem, power: number[]): boolean {
  return (
    power.every((sent, at) => sent >= 0 && sent <= maxPower[at]) &&
    budgets.every(
      ({ weights, limit }) => power.reduce((sum, sent, at) => sum + sent * weights[at], 0) <= limit,
    )
  );
}

describe("allocatePower", () => {
  test("meets water-filling when links do not interfere", () => {
    const { power } = allocatePower(
      {
        gain: [1, 0, 0, 0, 1, 0, 0, 0, 1],
        noise: [0.5, 1.5, 9],
        maxPower: [9, 9, 9],
        budgets: [{ weights: [1, 1, 1], limit: 4 }],
        utility: SUM_RATE,
      },
      { tolerance: 1e-12 },
    );
    for (const [at, expected] of [2.5, 1.5, 0].entries()) expect(power[at]).toBeCloseTo(expected, 3);
  });

  test("reaches a grid search's optimum on two beams", () => {
    const random = new Random(2, "test");
    for (let round = 0; round < 30; round++) {
      const problem = drawProblem(random, 2, 4);
      let best = 0;
      for (let a = 0; a <= 50; a++) {
        for (let b = 0; b <= 50; b++) {
          const power = [a, b].map((level, at) => problem.maxPower[at] * (level / 50) ** 2);
          if (isFeasible(problem, power)) best = Math.max(best, utilityAt(problem, power));
        }
      }
      expect(allocatePower(problem).utility).toBeGreaterThan(best * (1 - 1e-4));
    }
  });

  test("stays feasible, and no further round lowers the true objective, with or without a floor", () => {
    const random = new Random(3, "test");
    for (let round = 0; round < 40; round++) {
      const problem = drawProblem(random, 6, 12);
      problem.groupOf = Array.from({ length: 12 }, (_, link) => link % 6);
      if (round % 2) problem.efficiency = (sinr) => (sinr < 2 ? 0 : Math.floor(Math.log2(1 + sinr)));
      let before = -Infinity;
      for (const maxRounds of [0, 1, 2, 3, 5, 8, 60]) {
        const { power, utility } = allocatePower(problem, { maxRounds });
        expect(isFeasible(problem, [...power])).toBe(true);
        expect(utility).toBeCloseTo(utilityAt(problem, power), 9);
        expect(utility).toBeGreaterThanOrEqual(before);
        before = utility;
      }
    }
  });

  test("copes with no links, dead links and a spent budget", () => {
    const base = { budgets: [], utility: SQUARE_ROOT };
    expect(allocatePower({ ...base, gain: [], noise: [], maxPower: [] }).utility).toBe(0);
    const pair = { ...base, gain: [0, 0, 1, 1], noise: [1, 1], maxPower: [1, 1] };
    expect(allocatePower(pair).utility).toBeCloseTo(2, 4);
    const spent = allocatePower({ ...pair, budgets: [{ weights: [1, 0], limit: 0 }] });
    expect([...spent.power]).toEqual([0, 1]);
  });
});
