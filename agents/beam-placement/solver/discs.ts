// What all ways of covering users with discs share.
import { arcKm, chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Footprint, Position } from "../../../env/beam-placement/types.js";
import { normalize, type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import { type Circle, enclosingCircle } from "../../solvers/enclosing-circle.js";
import { PointIndex } from "../../solvers/point-index.js";

export interface DiscProblem {
  /** [users, 3] on the unit sphere. */
  up: Float64Array;
  minRadiusKm: number;
  maxRadiusKm: number;
}

/** Discs reach a millimetre past their users, so that no rounding puts one outside. */
export const MARGIN_KM = 1e-6;

/** The greatest chord of an enclosing circle that makes a lawful disc. */
export function widestChord({ maxRadiusKm }: DiscProblem): number {
  return chordOf(maxRadiusKm - MARGIN_KM);
}

export function positionFrom(problem: DiscProblem, { centre, chord }: Circle, users: number[]): Position {
  const radiusKm = Math.max(problem.minRadiusKm, Math.min(problem.maxRadiusKm, arcKm(chord) + MARGIN_KM));
  return { centre, radiusKm, users };
}

/** The least disc about a position's users. Its own disc stays if rounding makes the other too wide. */
export function tighten(problem: DiscProblem, position: Position): Position {
  const circle = enclosingCircle(problem.up, position.users);
  return circle.chord <= widestChord(problem) ? positionFrom(problem, circle, position.users) : position;
}

/** Two directions along the ground at a point of the unit sphere, at right angles. */
export function tangentsAt([x, y, z]: Vec3): [Vec3, Vec3] {
  const first = normalize(Math.abs(z) < 0.9 ? [-y, x, 0] : [0, -z, y]);
  return [first, [y * first[2] - z * first[1], z * first[0] - x * first[2], x * first[1] - y * first[0]]];
}

/** Rows of a flat [rows, 3] array. */
export function pickRows(up: Float64Array, rows: readonly number[]): Float64Array {
  const picked = new Float64Array(3 * rows.length);
  for (let at = 0; at < picked.length; at++) picked[at] = up[3 * rows[Math.floor(at / 3)] + (at % 3)];
  return picked;
}

/** [discs, 3] */
export function centresOf(discs: readonly Pick<Footprint, "centre">[]): Float64Array {
  const centres = new Float64Array(3 * discs.length);
  for (let disc = 0; disc < discs.length; disc++) centres.set(discs[disc].centre, 3 * disc);
  return centres;
}

/** Takes users in turn: each one not yet in a group leads a new one, of all the rest within `reach`. */
export function leaderGroups(up: Float64Array, reach: number, order: Iterable<number>): number[][] {
  const index = new PointIndex(up);
  const isTaken = new Uint8Array(up.length / 3);
  const groups: number[][] = [];
  for (const leader of order) {
    if (isTaken[leader]) continue;
    isTaken[leader] = 1;
    const group = [leader].concat(index.within(vectorAt(up, leader), reach).filter((user) => !isTaken[user]));
    for (const user of group) isTaken[user] = 1;
    groups.push(group);
  }
  return groups;
}

export function everyUser(up: Float64Array): number[] {
  return Array.from({ length: up.length / 3 }, (_, user) => user);
}

const MAX_REMOVAL_ROUNDS = 100;

/** Algorithm 3: a user inside several discs goes to the nearest centre, and the discs shrink, until none moves. */
export function removeDuplicates(problem: DiscProblem, start: readonly Position[]): Position[] {
  const { up } = problem;
  const index = new PointIndex(up);
  const owner = new Int32Array(up.length / 3);
  const nearest = new Float64Array(owner.length);
  let positions = [...start];
  for (let round = 0; round < MAX_REMOVAL_ROUNDS; round++) {
    for (const [at, { centre, users }] of positions.entries()) {
      for (const user of users) {
        owner[user] = at;
        nearest[user] = squaredChord(centre, up, user);
      }
    }
    const changed = new Set<number>();
    for (const [at, { centre, radiusKm }] of positions.entries()) {
      for (const user of index.within(centre, chordOf(radiusKm - MARGIN_KM))) {
        const square = squaredChord(centre, up, user);
        if (square >= nearest[user]) continue;
        changed.add(at).add(owner[user]);
        owner[user] = at;
        nearest[user] = square;
      }
    }
    if (changed.size === 0) break;
    const groups = positions.map((): number[] => []);
    for (let user = 0; user < owner.length; user++) groups[owner[user]].push(user);
    positions = positions.flatMap((position, at) => {
      if (!changed.has(at)) return [position];
      return groups[at].length > 0 ? [tighten(problem, { ...position, users: groups[at] })] : [];
    });
  }
  return positions;
}
