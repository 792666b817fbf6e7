// Lyu and Qi's user-density scheme for beam positions: Algorithms 1 and 2.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { type Circle, enclosingCircle } from "../../solvers/enclosing-circle.js";
import { PointIndex } from "../../solvers/point-index.js";
import { type DiscProblem, everyUser, MARGIN_KM, pickRows, positionFrom, widestChord } from "./discs.js";

/** Above this many users, distances are summed to an even sample of about this size. */
const MAX_REFERENCE_USERS = 2000;
/** Growing is quadratic in a disc's users, so with more than this it pays to see first whether all fit. */
const MANY_NEIGHBOURS = 500;

/** (11) and (12): users by their summed distance to all others, the sparsest first. */
export function sparsestFirst(up: Float64Array): number[] {
  const users = everyUser(up);
  const stride = Math.ceil(users.length / MAX_REFERENCE_USERS);
  const references = pickRows(
    up,
    users.filter((user) => user % stride === 0),
  );
  const sums = users.map((user) => {
    const point = vectorAt(up, user);
    let sum = 0;
    for (let other = 0; 3 * other < references.length; other++) {
      sum += Math.sqrt(squaredChord(point, references, other));
    }
    return sum;
  });
  return users.sort((a, b) => sums[b] - sums[a]);
}

/** Algorithm 1: takes in the user nearest to the centre, until the next would make the disc too wide. */
function growDisc(problem: DiscProblem, seed: number, outside: number[]): Position {
  const { up } = problem;
  const [least, widest] = [chordOf(problem.minRadiusKm - MARGIN_KM), widestChord(problem)];
  if (outside.length > MANY_NEIGHBOURS) {
    const all = [seed].concat(outside);
    const whole = enclosingCircle(up, all);
    if (whole.chord <= widest) return positionFrom(problem, whole, all);
  }
  const users = [seed];
  let circle: Circle = enclosingCircle(up, users);
  for (;;) {
    const reach = Math.max(least, circle.chord) ** 2;
    let [next, nextSquare] = [-1, Infinity];
    for (let at = 0; at < outside.length; ) {
      const square = squaredChord(circle.centre, up, outside[at]);
      if (square <= reach) {
        users.push(outside[at]);
        outside[at] = outside[outside.length - 1];
        outside.pop();
        continue;
      }
      if (square < nextSquare) [next, nextSquare] = [at, square];
      at++;
    }
    if (next < 0) break;
    users.push(outside[next]);
    const grown = enclosingCircle(up, users, circle);
    if (grown.chord > widest) {
      users.pop();
      break;
    }
    circle = grown;
    outside[next] = outside[outside.length - 1];
    outside.pop();
  }
  return positionFrom(problem, enclosingCircle(up, users, circle), users);
}

/** Algorithm 2. Duplicated users are not yet removed. */
export function coverByDensity(problem: DiscProblem, order = sparsestFirst(problem.up)): Position[] {
  const { up } = problem;
  const index = new PointIndex(up);
  // The centre stays within one radius of the seed, and a user more than two from the centre cannot join.
  const reach = chordOf(3 * problem.maxRadiusKm);
  const isCovered = new Uint8Array(order.length);
  const positions: Position[] = [];
  for (const seed of order) {
    if (isCovered[seed]) continue;
    isCovered[seed] = 1;
    const near = index.within(vectorAt(up, seed), reach).filter((user) => !isCovered[user]);
    const position = growDisc(problem, seed, near);
    for (const user of position.users) isCovered[user] = 1;
    positions.push(position);
  }
  return positions;
}
