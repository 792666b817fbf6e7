// The schemes that are agents.
import type { PlacementScenario } from "../../../env/beam-placement/scenarios.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { loadMilpSolver } from "../../solvers/milp.js";
import { closeLinks } from "../solver/close-links.js";
import { coverByDensity, sparsestFirst } from "../solver/density.js";
import { removeDuplicates } from "../solver/discs.js";
import { hopByCuckooSearch, hopByPriority, totalOf } from "../solver/hopping.js";
import {
  coverAsPaper,
  hoppingProblem,
  type PlacementProblem,
  type Scheme,
  schemeOf,
} from "../solver/scheme.js";
import { coverExactly } from "./exact-cover.js";
import { hopExactly } from "./exact-hopping.js";
import { coverByPCenter } from "./p-center.js";
import { coverByGrouping } from "./user-grouping.js";

export interface SchemeDefinition {
  description: string;
  slow?: boolean;
  load(scenario: PlacementScenario): Scheme | Promise<Scheme>;
}

/** How many limits on the radius `radius-search` tries. */
const RADIUS_RUNGS = 16;

/** Narrower discs carry more and conflict less, so the fewest slots seldom come from the fewest positions. */
function coverForFewestSlots(problem: PlacementProblem): Position[] {
  const { minRadiusKm, maxRadiusKm } = problem;
  const order = sparsestFirst(problem.up);
  let best = { positions: [] as Position[], slots: Infinity };
  for (let rung = 0; rung < (minRadiusKm < maxRadiusKm ? RADIUS_RUNGS : 1); rung++) {
    const limitKm = maxRadiusKm * (minRadiusKm / maxRadiusKm) ** (rung / (RADIUS_RUNGS - 1));
    const narrowed = { ...problem, maxRadiusKm: Math.max(minRadiusKm, limitKm) };
    const grown = removeDuplicates(narrowed, coverByDensity(narrowed, order));
    const positions = closeLinks(problem, grown, coverAsPaper);
    const beamSlots = totalOf(positions.map((position) => problem.budgetOf(position).slots));
    if (beamSlots / problem.beams >= best.slots) continue;
    const slots = hopByPriority(hoppingProblem(problem, positions)).length;
    if (slots < best.slots) best = { positions, slots };
  }
  return best.positions;
}

function heuristic(description: string, ...parts: Parameters<typeof schemeOf>): SchemeDefinition {
  return { description, load: () => schemeOf(...parts) };
}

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
  "radius-search": {
    description: "density under the limit on radius that gives the fewest slots.",
    load: () => ({
      ...schemeOf(coverAsPaper),
      cover: (problem) => ({ positions: coverForFewestSlots(problem) }),
    }),
  },
  exact: {
    description: "The fewest positions, then the fewest slots for them, by HiGHS.",
    slow: true,
    async load({ exactTimeLimitS }) {
      const solve = await loadMilpSolver();
      return {
        cover(problem) {
          const { positions, lowerBound } = coverExactly(problem, solve, exactTimeLimitS);
          const fewest = removeDuplicates(problem, positions);
          const closed = closeLinks(problem, fewest, coverAsPaper);
          // The program knows nothing of links, so it proves nothing about narrowed discs.
          return closed === fewest ? { positions: fewest, lowerBound } : { positions: closed };
        },
        hop: (problem) => hopExactly(problem, solve, exactTimeLimitS),
      };
    },
  },
};
