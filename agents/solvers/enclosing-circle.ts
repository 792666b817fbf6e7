// The smallest circle about points of the unit sphere that lie within one hemisphere.
import { dot, subtract, type Vec3, vectorAt } from "../../env/physics/geometry.js";

export interface Circle {
  centre: Vec3;
  /** The straight line from the centre to the farthest point. */
  chord: number;
  /** The one, two or three points that fix the circle. */
  support: number[];
}

/** A point this little outside, 6 mm on the Earth, widens the circle in place of moving it. */
const SLACK_CHORD = 1e-9;
/** Each round strictly grows the circle, and a handful is usual; this only stops rounding from cycling. */
const MAX_ROUNDS = 200;

function farthest(points: Float64Array, members: readonly number[], centre: Vec3): [number, number] {
  let found = members[0];
  let most = 0;
  for (const member of members) {
    const x = points[3 * member] - centre[0];
    const y = points[3 * member + 1] - centre[1];
    const z = points[3 * member + 2] - centre[2];
    const square = x * x + y * y + z * z;
    // The negation lets a degenerate centre, which is NaN, lose every comparison later.
    if (!(square <= most)) {
      most = square;
      found = member;
    }
  }
  return [found, Math.sqrt(most)];
}

/** The centre of the least circle through two or three points. */
function centreThrough(points: Float64Array, support: readonly number[]): Vec3 {
  const a = vectorAt(points, support[0]);
  const b = vectorAt(points, support[1]);
  let centre: Vec3 = [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
  if (support.length === 3) {
    const u = subtract(b, a);
    const v = subtract(vectorAt(points, support[2]), a);
    centre = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  }
  const scale = Math.sign(dot(centre, a)) / Math.sqrt(dot(centre, centre));
  return [scale * centre[0], scale * centre[1], scale * centre[2]];
}

/** Tries every circle through `added`, so collinear and coinciding points need no special case. */
function grow(points: Float64Array, support: readonly number[], added: number): Circle {
  const all = [...support, added];
  let best: Circle = { centre: vectorAt(points, added), chord: Infinity, support: [added] };
  for (let first = 0; first < support.length; first++) {
    for (let second = first; second < support.length; second++) {
      const through = first === second ? [added, support[first]] : [added, support[first], support[second]];
      const centre = centreThrough(points, through);
      const chord = farthest(points, all, centre)[1];
      if (chord < best.chord) best = { centre, chord, support: through };
    }
  }
  return best;
}

/**
 * By Elzinga and Hearn's method: take in the farthest point until none is outside. `points` is [points, 3].
 * `start`, the circle of some of the members, saves rounds. No member is ever outside the result.
 */
export function enclosingCircle(points: Float64Array, members: readonly number[], start?: Circle): Circle {
  let circle = start ?? { centre: vectorAt(points, members[0]), chord: 0, support: [members[0]] };
  for (let round = 0; ; round++) {
    const [outermost, chord] = farthest(points, members, circle.centre);
    if (chord <= circle.chord + SLACK_CHORD || round === MAX_ROUNDS) {
      return { centre: circle.centre, chord, support: circle.support };
    }
    circle = grow(points, circle.support, outermost);
  }
}
