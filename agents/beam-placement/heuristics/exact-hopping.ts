// The fewest slots, problem (38): an integer program over the sets of positions that can be lit together.
import type { MilpSolver } from "../../solvers/milp.js";
import { solveCover } from "../../solvers/set-cover.js";
import { type HoppingProblem, hopByPriority, leastSlots, type Pattern } from "../solver/hopping.js";

const MAX_SETS = 100_000;
const MAX_VISITS = 2_000_000;

export interface BoundedPattern {
  pattern: Pattern;
  /** No pattern for these positions is shorter. */
  lowerBound: number;
}

/** Every conflict-free set to which no position can be added; null if there are too many. */
function fullSets({ slots, conflicts, beams }: HoppingProblem): number[][] | null {
  const rivals = conflicts.map((list) => new Set(list));
  const sets: number[][] = [];
  let visits = 0;
  const extend = (set: number[], free: number[]): boolean => {
    if (set.length === beams || free.length === 0) return sets.push(set) <= MAX_SETS;
    visits += free.length;
    return free.every((next) => {
      if (next < (set.at(-1) ?? -1)) return true;
      const rest = set.length + 1 === beams ? [] : free.filter((at) => at !== next && !rivals[next].has(at));
      return visits <= MAX_VISITS && extend([...set, next], rest);
    });
  };
  const pending = [...slots.keys()].filter((position) => slots[position] > 0);
  return extend([], pending) ? sets : null;
}

export function hopExactly(problem: HoppingProblem, solve: MilpSolver, timeLimitS: number): BoundedPattern {
  const start = hopByPriority(problem);
  const simpleBound = leastSlots(problem);
  const found = start.length > simpleBound && timeLimitS > 0 && fullSets(problem);
  if (!found) return { pattern: start, lowerBound: simpleBound };
  const startCounts = new Map<string, number>();
  for (const lit of start) startCounts.set(String(lit), (startCounts.get(String(lit)) ?? 0) + 1);
  const sets = [...startCounts.keys()].map((key) => key.split(",").map(Number)).concat(found);
  const counted = [...startCounts.values()].concat(found.map(() => 0));
  const { counts, lowerBound } = solveCover(solve, { needs: problem.slots, sets }, counted, timeLimitS);
  // The program may light a position more often than it needs, which (38b) forbids.
  const left = [...problem.slots];
  const pattern = sets
    .flatMap((set, at) =>
      Array.from({ length: counts[at] }, () => set.filter((position) => left[position]-- > 0)),
    )
    .filter((lit) => lit.length > 0);
  return { pattern, lowerBound: Math.max(simpleBound, lowerBound) };
}
