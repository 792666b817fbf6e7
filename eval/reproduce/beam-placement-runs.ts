// The experiments of Lyu and Qi's section V.

import { hopExactly } from "../../agents/beam-placement/heuristics/exact-hopping.js";
import { coverByPCenter } from "../../agents/beam-placement/heuristics/p-center.js";
import { coverByGrouping } from "../../agents/beam-placement/heuristics/user-grouping.js";
import { coverByDensity } from "../../agents/beam-placement/solver/density.js";
import { type DiscProblem, removeDuplicates } from "../../agents/beam-placement/solver/discs.js";
import { conflictsOf, hopByCuckooSearch, hopByPriority } from "../../agents/beam-placement/solver/hopping.js";
import { coverAsPaper } from "../../agents/beam-placement/solver/scheme.js";
import type { MilpSolver } from "../../agents/solvers/milp.js";
import { beamPlacement } from "../../env/beam-placement/definition.js";
import { drawUsers, loadSite } from "../../env/beam-placement/model/site.js";
import { unitVectors } from "../../env/beam-placement/model/sphere.js";
import type { Position } from "../../env/beam-placement/types.js";
import { Random } from "../../env/core/random.js";
import type { Metrics } from "../../env/core/types.js";
import { resolveScenario } from "../../env/scenario/resolve.js";

export interface Setting {
  users: number;
  maxRadiusKm: number;
  beams: number;
}

/** By method, [seeds]: its result as `value`, and its processor time as `cpuMs`. */
export type Episodes = Record<string, Metrics[]>;

type Measure = (method: string, work: () => number) => void;

/** The paper draws each position's slots from 1 to this, in place of the link budget. */
const MOST_SLOTS = 3;

function episodesOf(
  setting: Setting,
  seeds: number,
  trial: (problem: DiscProblem, measure: Measure, seed: number, reuseRadii: number) => void,
): Episodes {
  const set = { "users.count": setting.users, "beams.maxRadiusKm": setting.maxRadiusKm };
  const scenario = resolveScenario(beamPlacement, "paper", set);
  const site = loadSite(scenario);
  const { minRadiusKm, maxRadiusKm, reuseRadii } = scenario.beams;
  const episodes: Episodes = {};
  const measure: Measure = (method, work) => {
    const before = process.cpuUsage();
    const value = work();
    const { user, system } = process.cpuUsage(before);
    episodes[method] ??= [];
    episodes[method].push({ value, cpuMs: (user + system) / 1000 });
  };
  for (let seed = 0; seed < seeds; seed++) {
    const up = unitVectors(drawUsers(scenario, site, seed).points);
    trial({ up, minRadiusKm, maxRadiusKm }, measure, seed, reuseRadii);
  }
  return episodes;
}

export function countPositions(setting: Setting, seeds: number): Episodes {
  return episodesOf(setting, seeds, (problem, measure) => {
    measure("density", () => coverAsPaper(problem).length);
    measure("p-center", () => coverByPCenter(problem).length);
    measure("user-grouping", () => coverByGrouping(problem).length);
  });
}

export function measureRadiiKm(setting: Setting, seeds: number): Episodes {
  const meanKm = (positions: Position[]): number =>
    positions.reduce((sum, { radiusKm }) => sum + radiusKm, 0) / positions.length;
  return episodesOf(setting, seeds, (problem, measure) => {
    const grown = coverByDensity(problem);
    measure("without removal", () => meanKm(grown));
    measure("with removal", () => meanKm(removeDuplicates(problem, grown)));
  });
}

/** Every method hops over the positions of `cover`. Without `solve`, only the paper's own runs. */
export function countSlots(
  setting: Setting,
  seeds: number,
  solve?: MilpSolver,
  cover = coverAsPaper,
): Episodes {
  return episodesOf(setting, seeds, (problem, measure, seed, reuseRadii) => {
    const positions = cover(problem);
    const traffic = new Random(seed, "drawn-slots");
    const hopping = {
      slots: positions.map(() => 1 + traffic.integer(MOST_SLOTS)),
      conflicts: conflictsOf(positions, reuseRadii),
      beams: setting.beams,
    };
    measure("density", () => hopByPriority(hopping).length);
    if (!solve) return;
    measure("exact", () => hopExactly(hopping, solve, Infinity).pattern.length);
    measure("ics", () => hopByCuckooSearch(hopping).length);
  });
}
