// The fewest positions: a set cover over the widest discs that pass through pairs of users.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { dot, type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import type { MilpSolver } from "../../solvers/milp.js";
import { PointIndex } from "../../solvers/point-index.js";
import { maximalSets, solveCover } from "../../solvers/set-cover.js";
import { coverByDensity, sparsestFirst } from "../solver/density.js";
import {
  type DiscProblem,
  leaderGroups,
  MARGIN_KM,
  pickRows,
  tangentsAt,
  tighten,
  widestChord,
} from "../solver/discs.js";

/** Users summed over all candidate discs. A larger program would fill the memory and prove nothing. */
const MAX_ENTRIES = 10_000_000;
/** What HiGHS can start on without running far past a time limit. */
const MAX_PROGRAM_ENTRIES = 1_000_000;

export interface BoundedCover {
  positions: Position[];
  /** No cover has fewer positions. */
  lowerBound: number;
}

/** Sets of users so far from each other that no disc serves two sets. */
function components(up: Float64Array, reach: number): number[][] {
  const index = new PointIndex(up);
  const isSeen = new Uint8Array(up.length / 3);
  const found: number[][] = [];
  let unseen = isSeen.length;
  for (let first = 0; first < isSeen.length; first++) {
    if (isSeen[first]) continue;
    isSeen[first] = 1;
    unseen--;
    const members = [first];
    for (let at = 0; at < members.length && unseen > 0; at++) {
      for (const user of index.within(vectorAt(up, members[at]), reach)) {
        if (isSeen[user]) continue;
        isSeen[user] = 1;
        unseen--;
        members.push(user);
      }
    }
    found.push(members);
  }
  return found;
}

/** Swings a disc about a user on its rim, and gives its centre wherever it holds locally the most users. */
function swingAbout(up: Float64Array, pivot: number, near: readonly number[], radiusRad: number): Vec3[] {
  const point = vectorAt(up, pivot);
  const [first, second] = tangentsAt(point);
  const events: { angle: number; isEntry: boolean }[] = [];
  for (const user of near) {
    const chord = Math.sqrt(squaredChord(point, up, user));
    const cosHalfArc = Math.tan(Math.asin(chord / 2)) / Math.tan(radiusRad);
    if (chord < 1e-12 || cosHalfArc > 1) continue;
    const other = vectorAt(up, user);
    const bearing = Math.atan2(dot(other, second), dot(other, first)) + 2 * Math.PI;
    events.push({ angle: (bearing - Math.acos(cosHalfArc)) % (2 * Math.PI), isEntry: true });
    events.push({ angle: (bearing + Math.acos(cosHalfArc)) % (2 * Math.PI), isEntry: false });
  }
  events.sort((a, b) => a.angle - b.angle);
  return events
    .filter(({ isEntry }, at) => isEntry && !events[(at + 1) % events.length].isEntry)
    .map(({ angle }) => {
      const [along, across] = [Math.sin(radiusRad) * Math.cos(angle), Math.sin(radiusRad) * Math.sin(angle)];
      return point.map(
        (value, i) => Math.cos(radiusRad) * value + along * first[i] + across * second[i],
      ) as Vec3;
    });
}

/** Every disc that an optimum may need; null if there are too many, or time runs out. */
function candidateDiscs(problem: DiscProblem, isOutOfTime: () => boolean): Position[] | null {
  const { up, maxRadiusKm: radiusKm } = problem;
  const index = new PointIndex(up);
  const reach = widestChord(problem);
  const radiusRad = 2 * Math.asin(chordOf(radiusKm - 2 * MARGIN_KM) / 2);
  const discs: Position[] = [];
  let entries = 0;
  for (let pivot = 0; 3 * pivot < up.length; pivot++) {
    const near = index.within(vectorAt(up, pivot), chordOf(2 * radiusKm));
    for (const centre of [vectorAt(up, pivot), ...swingAbout(up, pivot, near, radiusRad)]) {
      const users = near.filter((user) => squaredChord(centre, up, user) <= reach * reach);
      discs.push({ centre, radiusKm, users });
      entries += users.length;
      if (entries > MAX_ENTRIES || isOutOfTime()) return null;
    }
  }
  const sets = discs.map(({ users }) => users);
  const kept = maximalSets(sets, up.length / 3, isOutOfTime)?.map((at) => discs[at]);
  return kept && kept.reduce((sum, { users }) => sum + users.length, 0) <= MAX_PROGRAM_ENTRIES ? kept : null;
}

function coverComponent(problem: DiscProblem, solve: MilpSolver, deadlineMs: number): BoundedCover {
  const order = sparsestFirst(problem.up);
  const start = coverByDensity(problem, order);
  // Users more than a diameter apart need a disc each.
  const apart = leaderGroups(problem.up, chordOf(2 * problem.maxRadiusKm), order).length;
  const found = apart < start.length && candidateDiscs(problem, () => performance.now() >= deadlineMs);
  if (!found) return { positions: start, lowerBound: apart };
  const discs = start.concat(found);
  const { counts, lowerBound } = solveCover(
    solve,
    { needs: order.map(() => 1), sets: discs.map(({ users }) => users) },
    discs.map((_, at) => Number(at < start.length)),
    (deadlineMs - performance.now()) / 1000,
  );
  const isTaken = new Uint8Array(order.length);
  const positions = discs.flatMap((disc, at) => {
    const users = counts[at] > 0 ? disc.users.filter((user) => !isTaken[user]) : [];
    for (const user of users) isTaken[user] = 1;
    return users.length > 0 ? [tighten(problem, { ...disc, users })] : [];
  });
  return { positions, lowerBound: Math.max(apart, lowerBound) };
}

/** Solves each component apart, the smallest first. What it cannot prove is still no worse than `density`. */
export function coverExactly(problem: DiscProblem, solve: MilpSolver, timeLimitS: number): BoundedCover {
  const endMs = performance.now() + 1000 * timeLimitS;
  const parts = components(problem.up, chordOf(2 * problem.maxRadiusKm)).sort((a, b) => a.length - b.length);
  const cover: BoundedCover = { positions: [], lowerBound: 0 };
  for (const [at, members] of parts.entries()) {
    // None but the last may use up the time.
    const deadlineMs = at === parts.length - 1 ? endMs : (performance.now() + endMs) / 2;
    const part = coverComponent({ ...problem, up: pickRows(problem.up, members) }, solve, deadlineMs);
    cover.lowerBound += part.lowerBound;
    for (const position of part.positions) {
      cover.positions.push({ ...position, users: position.users.map((user) => members[user]) });
    }
  }
  return cover;
}
