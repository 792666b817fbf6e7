import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { loadMilpSolver } from "./milp.js";
import { maximalSets, solveCover } from "./set-cover.js";

test("keeps the sets that lie in no other", () => {
  expect(maximalSets([[0], [0, 40], [40, 0], [], [2, 40], [2]], 41)).toEqual([1, 4]);
});

test("meets brute force", async () => {
  const solve = await loadMilpSolver();
  const random = new Random(0, "cover");
  const elements = [0, 1, 2, 3, 4, 5, 6, 7];
  for (let trial = 0; trial < 5; trial++) {
    const sets = elements.map((own) => elements.filter((at) => at === own || random.next() < 0.25));
    const covers = (chosen: number[][]) => new Set(chosen.flat()).size === elements.length;
    const choices = Array.from({ length: 256 }, (_, mask) => sets.filter((_, at) => (mask >> at) & 1));
    const fewest = Math.min(...choices.filter(covers).map((chosen) => chosen.length));
    const ones = elements.map(() => 1);
    const { counts, lowerBound } = solveCover(solve, { needs: ones, sets }, ones, 60);
    const chosen = sets.filter((_, at) => counts[at] > 0);
    expect([covers(chosen), chosen.length, lowerBound]).toEqual([true, fewest, fewest]);
  }
});
