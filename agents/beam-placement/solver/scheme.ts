// A scheme plans an episode: a cover of the users, then a hopping pattern.
import type { Budget } from "../../../env/beam-placement/model/budget.js";
import type { PlacementScenario } from "../../../env/beam-placement/scenarios.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { closeLinks } from "./close-links.js";
import { coverByDensity } from "./density.js";
import { type DiscProblem, removeDuplicates } from "./discs.js";
import {
  conflictsOf,
  type HoppingProblem,
  hopByPriority,
  type Pattern,
  requireSaneDemand,
} from "./hopping.js";

export interface PlacementProblem extends DiscProblem {
  beams: number;
  reuseRadii: number;
  budgetOf(position: Position): Budget;
}

/** A `lowerBound` comes from a scheme that proves one. */
export interface Scheme {
  cover(problem: PlacementProblem): { positions: Position[]; lowerBound?: number };
  hop(problem: HoppingProblem): { pattern: Pattern; lowerBound?: number };
}

export function placementProblem(
  { beams }: PlacementScenario,
  up: Float64Array,
  budgetOf: PlacementProblem["budgetOf"],
): PlacementProblem {
  const { count, minRadiusKm, maxRadiusKm, reuseRadii } = beams;
  return { up, minRadiusKm, maxRadiusKm, reuseRadii, beams: count, budgetOf };
}

export function hoppingProblem(problem: PlacementProblem, positions: readonly Position[]): HoppingProblem {
  const slots = positions.map((position) => problem.budgetOf(position).slots);
  requireSaneDemand(slots);
  return { slots, conflicts: conflictsOf(positions, problem.reuseRadii), beams: problem.beams };
}

export function schemeOf(
  cover: (problem: DiscProblem) => Position[],
  hop: (problem: HoppingProblem) => Pattern = hopByPriority,
): Scheme {
  return {
    cover: (problem) => ({ positions: closeLinks(problem, cover(problem), cover) }),
    hop: (problem) => ({ pattern: hop(problem) }),
  };
}

export function coverAsPaper(problem: DiscProblem): Position[] {
  return removeDuplicates(problem, coverByDensity(problem));
}

/** Says how far from proven a count is; null if it is proven, or has no bound. */
export function describeGap(what: string, found: number, lowerBound: number | undefined): string | null {
  if (lowerBound === undefined || lowerBound >= found) return null;
  const percent = ((100 * (found - lowerBound)) / found).toFixed(1);
  return `exact stopped at its limit of time or size with ${found} ${what}; at least ${lowerBound} are needed (gap ${percent}%).`;
}
