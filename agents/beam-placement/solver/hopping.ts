// Filling slots with positions that do not conflict: the paper's priority scheme, and cuckoo search.
import { chordOf, separationKm } from "../../../env/beam-placement/model/sphere.js";
import type { Footprint } from "../../../env/beam-placement/types.js";
import { Random } from "../../../env/core/random.js";
import { InputError } from "../../../runtime/errors.js";
import { cuckooSearch } from "../../solvers/cuckoo-search.js";
import { PointIndex } from "../../solvers/point-index.js";
import { centresOf } from "./discs.js";

export interface HoppingProblem {
  /** [positions] the slots that each needs. */
  slots: readonly number[];
  /** [positions] the others that each may not share a slot with. */
  conflicts: readonly (readonly number[])[];
  beams: number;
}

/** The positions lit in each slot. */
export type Pattern = number[][];

interface Progress {
  /** The positions that still need a slot. */
  pending: readonly number[];
  /** [positions] slots still needed. */
  left: readonly number[];
  /** [positions] conflicts with pending positions. */
  rivalsLeft: readonly number[];
}

const MAX_BEAM_SLOTS = 2_000_000;
const CUCKOO_NESTS = 20;
const CUCKOO_GENERATIONS = 100;
/** Positions times beam-slots, summed over all decodings: large problems get fewer generations. */
const CUCKOO_WORK = 2e9;

export function totalOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** (34) and (35). */
export function conflictsOf(discs: readonly Footprint[], reuseRadii: number): number[][] {
  const index = new PointIndex(centresOf(discs));
  const conflicts = discs.map((): number[] => []);
  for (const [own, { centre, radiusKm }] of discs.entries()) {
    const guardKm = reuseRadii * radiusKm;
    for (const other of index.within(centre, chordOf(guardKm) + 1e-9)) {
      // Each pair is found from its wider disc.
      const isNarrower =
        discs[other].radiusKm < radiusKm || (discs[other].radiusKm === radiusKm && other < own);
      if (!isNarrower || separationKm(centre, discs[other].centre) >= guardKm) continue;
      conflicts[own].push(other);
      conflicts[other].push(own);
    }
  }
  return conflicts;
}

export function requireSaneDemand(slots: readonly number[]): void {
  if (totalOf(slots) <= MAX_BEAM_SLOTS) return;
  throw new InputError(
    `The positions need ${totalOf(slots)} beam-slots, and the limit is ${MAX_BEAM_SLOTS}. ` +
      "Lower demand.meanMbit, or lengthen slotMs.",
  );
}

/** Fills slot after slot, each with the free position of highest priority until no beam or position is left. */
function fillSlots(
  { slots, conflicts, beams }: HoppingProblem,
  setPriorities: (priority: Float64Array, progress: Progress) => void,
): Pattern {
  const left = [...slots];
  const pending = [...left.keys()].filter((position) => left[position] > 0);
  const rivalsLeft = conflicts.map((rivals) => rivals.reduce((count, at) => count + Number(left[at] > 0), 0));
  const priority = new Float64Array(left.length);
  const pattern: Pattern = [];
  while (pending.length > 0) {
    setPriorities(priority, { pending, left, rivalsLeft });
    const lit: number[] = [];
    while (lit.length < beams) {
      let best = -1;
      let highest = -1;
      for (let at = 0; at < pending.length; at++) {
        if (priority[pending[at]] <= highest) continue;
        best = pending[at];
        highest = priority[best];
      }
      if (best < 0) break;
      lit.push(best);
      priority[best] = -1;
      for (const rival of conflicts[best]) priority[rival] = -1;
      if (--left[best] > 0) continue;
      pending.splice(pending.indexOf(best), 1);
      for (const rival of conflicts[best]) rivalsLeft[rival]--;
    }
    pattern.push(lit);
  }
  return pattern;
}

/** Algorithm 4, with (39): positions with many conflicts and many slots left go first. */
export function hopByPriority(problem: HoppingProblem): Pattern {
  return fillSlots(problem, (priority, { pending, left, rivalsLeft }) => {
    let mostRivals = 1;
    let mostLeft = 1;
    for (const at of pending) {
      mostRivals = Math.max(mostRivals, rivalsLeft[at]);
      mostLeft = Math.max(mostLeft, left[at]);
    }
    for (const at of pending) priority[at] = rivalsLeft[at] / (2 * mostRivals) + left[at] / (2 * mostLeft);
  });
}

/** No pattern is shorter than the beams allow, nor than a set of positions that all conflict needs. */
export function leastSlots({ slots, conflicts, beams }: HoppingProblem): number {
  let bound = Math.ceil(totalOf(slots) / beams);
  for (const [first, rivals] of conflicts.entries()) {
    let weight = slots[first];
    let joinable = rivals.toSorted((a, b) => slots[b] - slots[a]);
    if (joinable.reduce((sum, rival) => sum + slots[rival], weight) <= bound) continue;
    while (joinable.length > 0) {
      const theirs = new Set(conflicts[joinable[0]]);
      weight += slots[joinable[0]];
      joinable = joinable.filter((other) => theirs.has(other));
    }
    bound = Math.max(bound, weight);
  }
  return bound;
}

/** The ICS baseline: improved cuckoo search over the positions' priorities. */
export function hopByCuckooSearch(problem: HoppingProblem): Pattern {
  const decode = (keys: Float64Array): Pattern => fillSlots(problem, (priority) => priority.set(keys));
  const cost = (keys: Float64Array): number => {
    const pattern = decode(keys);
    // Of two patterns of one length, that with the emptier last slot is nearer to losing it.
    return pattern.length - 1 + pattern[pattern.length - 1].length / problem.beams;
  };
  const decodings = CUCKOO_WORK / (problem.slots.length * totalOf(problem.slots));
  const nests = Math.max(1, Math.min(CUCKOO_NESTS, Math.floor(decodings)));
  const settings = {
    dimensions: problem.slots.length,
    nests,
    generations: Math.min(CUCKOO_GENERATIONS, Math.floor(decodings / (2 * nests))),
    goodEnough: leastSlots(problem),
  };
  return decode(cuckooSearch(cost, settings, new Random(0, "ics")));
}
