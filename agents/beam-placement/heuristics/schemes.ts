// Each named way of planning: a cover of the users, then a hopping pattern.
import type { PlacementScenario } from "../../../env/beam-placement/scenarios.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { loadMilpSolver } from "../../solvers/milp.js";
import { coverByDensity, sparsestFirst } from "../model/density.js";
import { type DiscProblem, removeDuplicates } from "../model/discs.js";
import {
  conflictsOf,
  type HoppingProblem,
  hopByCuckooSearch,
  hopByPriority,
  type Pattern,
  requireSaneDemand,
  totalOf,
} from "../model/hopping.js";
import { coverExactly } from "./exact-cover.js";
import { hopExactly } from "./exact-hopping.js";
import { coverByPCenter } from "./p-center.js";
import { coverByGrouping } from "./user-grouping.js";

export interface PlacementProblem extends DiscProblem {
  beams: number;
  reuseRadii: number;
  /** By the link budget. */
  slotsOf(position: Position): number;
}

/** A `lowerBound` comes from a scheme that proves one. */
export interface Scheme {
  cover(problem: PlacementProblem): { positions: Position[]; lowerBound?: number };
  hop(problem: HoppingProblem): { pattern: Pattern; lowerBound?: number };
}

export interface SchemeDefinition {
  description: string;
  slow?: boolean;
  load(scenario: PlacementScenario): Scheme | Promise<Scheme>;
}

/** How many limits on the radius `radius-search` tries. */
const RADIUS_RUNGS = 16;

export function placementProblem(
  { beams }: PlacementScenario,
  up: Float64Array,
  slotsOf: PlacementProblem["slotsOf"],
): PlacementProblem {
  const { count, minRadiusKm, maxRadiusKm, reuseRadii } = beams;
  return { up, minRadiusKm, maxRadiusKm, reuseRadii, beams: count, slotsOf };
}

export function hoppingProblem(problem: PlacementProblem, positions: readonly Position[]): HoppingProblem {
  const slots = positions.map(problem.slotsOf);
  requireSaneDemand(slots);
  return { slots, conflicts: conflictsOf(positions, problem.reuseRadii), beams: problem.beams };
}

/** Narrower discs carry more and conflict less, so the fewest slots seldom come from the fewest positions. */
function coverForFewestSlots(problem: PlacementProblem): Position[] {
  const { minRadiusKm, maxRadiusKm } = problem;
  const order = sparsestFirst(problem.up);
  let best = { positions: [] as Position[], slots: Infinity };
  for (let rung = 0; rung < (minRadiusKm < maxRadiusKm ? RADIUS_RUNGS : 1); rung++) {
    const limitKm = maxRadiusKm * (minRadiusKm / maxRadiusKm) ** (rung / (RADIUS_RUNGS - 1));
    const narrowed = { ...problem, maxRadiusKm: Math.max(minRadiusKm, limitKm) };
    const positions = removeDuplicates(narrowed, coverByDensity(narrowed, order));
    if (totalOf(positions.map(problem.slotsOf)) / problem.beams >= best.slots) continue;
    const slots = hopByPriority(hoppingProblem(problem, positions)).length;
    if (slots < best.slots) best = { positions, slots };
  }
  return best.positions;
}

function schemeOf(
  cover: (problem: PlacementProblem) => Position[],
  hop: (problem: HoppingProblem) => Pattern = hopByPriority,
): Scheme {
  return {
    cover: (problem) => ({ positions: cover(problem) }),
    hop: (problem) => ({ pattern: hop(problem) }),
  };
}

function heuristic(description: string, ...parts: Parameters<typeof schemeOf>): SchemeDefinition {
  return { description, load: () => schemeOf(...parts) };
}

function coverAsPaper(problem: DiscProblem): Position[] {
  return removeDuplicates(problem, coverByDensity(problem));
}

export const PAPER_SCHEME = schemeOf(coverAsPaper);

export const SCHEMES: Record<string, SchemeDefinition> = {
  density: heuristic(
    "Lyu and Qi: discs grown from the sparsest user, duplicate removal, and hopping by priority.",
    coverAsPaper,
  ),
  "p-center": heuristic("Positions by Drezner's p-center heuristic; hopping by priority.", coverByPCenter),
  "user-grouping": heuristic("Positions by K-means with a growing K; hopping by priority.", coverByGrouping),
  ics: heuristic(
    "The positions of density; hopping by improved cuckoo search.",
    coverAsPaper,
    hopByCuckooSearch,
  ),
  "radius-search": heuristic(
    "density under the limit on radius that gives the fewest slots.",
    coverForFewestSlots,
  ),
  exact: {
    description: "The fewest positions, then the fewest slots for them, by HiGHS.",
    slow: true,
    async load({ exactTimeLimitS }) {
      const solve = await loadMilpSolver();
      return {
        cover(problem) {
          const { positions, lowerBound } = coverExactly(problem, solve, exactTimeLimitS);
          return { positions: removeDuplicates(problem, positions), lowerBound };
        },
        hop: (problem) => hopExactly(problem, solve, exactTimeLimitS),
      };
    },
  },
};

/** Says how far from proven a count is; null if it is proven, or has no bound. */
export function describeGap(what: string, found: number, lowerBound: number | undefined): string | null {
  if (lowerBound === undefined || lowerBound >= found) return null;
  const percent = ((100 * (found - lowerBound)) / found).toFixed(1);
  return `exact stopped at its limit of time or size with ${found} ${what}; at least ${lowerBound} are needed (gap ${percent}%).`;
}
