// The user-grouping baseline: K-means, with one more group whenever a group is too wide for a beam.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { normalize, type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import { enclosingCircle } from "../../solvers/enclosing-circle.js";
import { PointIndex } from "../../solvers/point-index.js";
import {
  centresOf,
  type DiscProblem,
  everyUser,
  leaderGroups,
  positionFrom,
  widestChord,
} from "../model/discs.js";

const MAX_LLOYD_ROUNDS = 10;
/** Groups this many radii apart do not affect each other, so they split in the same round. */
const INDEPENDENT_RADII = 10;
/** After this many rounds K-means rests, so that splitting alone ends the search. */
const MAX_REGROUPINGS = 500;

function meanOf(up: Float64Array, users: readonly number[]): Vec3 {
  const sum: Vec3 = [0, 0, 0];
  for (const user of users) for (let axis = 0; axis < 3; axis++) sum[axis] += up[3 * user + axis];
  return normalize(sum);
}

/** Lloyd's rounds. A user can only move to a centre within twice its distance from its own. */
function kMeans(up: Float64Array, start: number[][]): number[][] {
  let groups = start;
  for (let round = 0, hasMoved = true; hasMoved && round < MAX_LLOYD_ROUNDS; round++) {
    const centres = groups.map((users) => meanOf(up, users));
    const index = new PointIndex(centresOf(centres.map((centre) => ({ centre }))));
    const next = groups.map((): number[] => []);
    hasMoved = false;
    for (const [own, users] of groups.entries()) {
      const spread = users.reduce((most, user) => Math.max(most, squaredChord(centres[own], up, user)), 0);
      const rivals = users.length > 1 ? index.within(centres[own], 2 * Math.sqrt(spread)) : [];
      for (const user of users) {
        let nearest = own;
        for (const rival of rivals) {
          if (squaredChord(centres[rival], up, user) < squaredChord(centres[nearest], up, user))
            nearest = rival;
        }
        hasMoved ||= nearest !== own;
        next[nearest].push(user);
      }
    }
    groups = next.filter((users) => users.length > 0);
  }
  return groups;
}

export function coverByGrouping(problem: DiscProblem): Position[] {
  const { up } = problem;
  const allowed = widestChord(problem);
  const apart = chordOf(INDEPENDENT_RADII * problem.maxRadiusKm) ** 2;
  // Leaders more than a diameter apart need a group each, so the count starts from below.
  let groups = leaderGroups(up, chordOf(2 * problem.maxRadiusKm), everyUser(up));
  for (let round = 0; ; round++) {
    if (round < MAX_REGROUPINGS) groups = kMeans(up, groups);
    const circles = groups.map((users) => enclosingCircle(up, users));
    const tooWide = [...groups.keys()].filter((at) => circles[at].chord > allowed);
    if (tooWide.length === 0) return groups.map((users, at) => positionFrom(problem, circles[at], users));
    const split: Vec3[] = [];
    for (const at of tooWide.sort((a, b) => circles[b].chord - circles[a].chord)) {
      const { centre, support } = circles[at];
      if (split.some((other) => squaredChord(other, up, support[0]) < apart)) continue;
      split.push(centre);
      const [one, other] = support.map((user) => vectorAt(up, user));
      const isNearOne = (user: number): boolean =>
        squaredChord(one, up, user) < squaredChord(other, up, user);
      groups.push(groups[at].filter(isNearOne));
      groups[at] = groups[at].filter((user) => !isNearOne(user));
    }
  }
}
