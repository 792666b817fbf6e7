// The fewest sets that cover every element, each as often as it needs.
import type { MilpSolver } from "./milp.js";

export interface CoverProblem {
  /** [elements] how many chosen sets must hold each. A set may be chosen more than once. */
  needs: readonly number[];
  sets: readonly (readonly number[])[];
}

export interface Cover {
  /** [sets] how often each is chosen. */
  counts: number[];
  /** No cover has fewer sets. */
  lowerBound: number;
}

/** Which of `sets` lie within no other; of equal ones, the first. Gives null once `isOutOfTime` says so. */
export function maximalSets(
  sets: readonly (readonly number[])[],
  elements: number,
  isOutOfTime: () => boolean = () => false,
): number[] | null {
  const holders = Array.from({ length: elements }, (): number[] => []);
  const words = Math.ceil(elements / 32);
  const kept: number[] = [];
  const bits: Int32Array[] = [];
  for (const index of [...sets.keys()].sort((a, b) => sets[b].length - sets[a].length)) {
    const set = sets[index];
    if (set.length === 0) break;
    if (isOutOfTime()) return null;
    const rarest = set.reduce((a, b) => (holders[b].length < holders[a].length ? b : a));
    if (holders[rarest].some((other) => set.every((at) => bits[other][at >> 5] & (1 << (at & 31))))) continue;
    const own = new Int32Array(words);
    for (const element of set) {
      own[element >> 5] |= 1 << (element & 31);
      holders[element].push(kept.length);
    }
    bits.push(own);
    kept.push(index);
  }
  return kept;
}

/** By an integer program. `start` is [sets], a cover that the answer is no worse than. */
export function solveCover(
  solve: MilpSolver,
  { needs, sets }: CoverProblem,
  start: readonly number[],
  timeLimitS: number,
): Cover {
  const rows = needs.map((lower) => ({ variables: [] as number[], lower }));
  for (const [index, set] of sets.entries()) for (const element of set) rows[element].variables.push(index);
  const upper = sets.map((set, index) => set.reduce((most, at) => Math.max(most, needs[at]), start[index]));
  const result = solve(
    { sense: "minimise", objective: sets.map(() => 1), rows, upper },
    { start, timeLimitS },
  );
  const isBetter = result.values && result.objective <= start.reduce((sum, count) => sum + count, 0);
  return {
    counts: [...((isBetter && result.values) || start)],
    lowerBound: Math.max(0, Math.ceil(result.bound - 1e-6)),
  };
}
