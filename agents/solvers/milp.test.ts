import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { loadMilpSolver, type MilpProblem } from "./milp.js";

const solve = await loadMilpSolver();

function knapsack(items: number, rows: number, seed: number): MilpProblem {
  const random = new Random(seed, "knapsack");
  const draw = () => Array.from({ length: items }, () => 1 + random.integer(99));
  const variables = Array.from({ length: items }, (_, item) => item);
  return {
    sense: "maximise",
    objective: draw(),
    rows: Array.from({ length: rows }, () => ({ variables, coefficients: draw(), upper: 20 * items })),
  };
}

test("meets brute force on small knapsacks", () => {
  for (let seed = 0; seed < 4; seed++) {
    const problem = knapsack(9, 2, seed);
    const total = (weights: ArrayLike<number>, set: number) =>
      Array.from(weights).reduce((sum, weight, item) => sum + ((set >> item) & 1) * weight, 0);
    let best = 0;
    for (let set = 0; set < 2 ** 9; set++) {
      if (problem.rows.some((row) => total(row.coefficients!, set) > row.upper!)) continue;
      best = Math.max(best, total(problem.objective, set));
    }
    expect(solve(problem)).toMatchObject({ status: "optimal", objective: best, bound: best, gap: 0 });
  }
});

test("mixes integers and reals", () => {
  const rows = [{ variables: [0, 1], lower: 2.5 }];
  const result = solve({ sense: "minimise", objective: [2, 3], rows, upper: 9, integer: [true, false] });
  expect([...result.values!]).toEqual([2, 0.5]);
});

test("reports an infeasible program, and solves an empty one", () => {
  const rows = [{ variables: [0, 1], lower: 3 }];
  expect(solve({ sense: "minimise", objective: [1, 1], rows }).status).toBe("infeasible");
  expect(solve({ sense: "minimise", objective: [], rows: [] }).status).toBe("optimal");
});

test("a search with no time keeps its start and claims no proof", () => {
  const start = new Float64Array(60).fill(1, 0, 3);
  const result = solve(knapsack(60, 10, 1), { timeLimitS: 0, start });
  expect(result.status).toBe("stopped");
  expect(result.objective).toBeGreaterThan(0);
  expect(result.bound).toBeGreaterThan(result.objective);
  expect(result.gap).toBeGreaterThan(0);
});
