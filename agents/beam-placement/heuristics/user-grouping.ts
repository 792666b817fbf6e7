// The user-grouping baseline: K-means, with one more group whenever a group is too wide for a beam.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import { enclosingCircle } from "../../solvers/enclosing-circle.js";
import { kMeans } from "../../solvers/k-means.js";
import { type DiscProblem, everyUser, leaderGroups, positionFrom, widestChord } from "../solver/discs.js";

const LLOYD = { maxRounds: 10, onSphere: true };
/** Groups this many radii apart do not affect each other, so they split in the same round. */
const INDEPENDENT_RADII = 10;
/** After this many rounds K-means rests, so that splitting alone ends the search. */
const MAX_REGROUPINGS = 500;

export function coverByGrouping(problem: DiscProblem): Position[] {
  const { up } = problem;
  const allowed = widestChord(problem);
  const apart = chordOf(INDEPENDENT_RADII * problem.maxRadiusKm) ** 2;
  // Leaders more than a diameter apart need a group each, so the count starts from below.
  let groups = leaderGroups(up, chordOf(2 * problem.maxRadiusKm), everyUser(up));
  for (let round = 0; ; round++) {
    if (round < MAX_REGROUPINGS) groups = kMeans(up, groups, new Float64Array(3 * groups.length), LLOYD);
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
