// The discs that the GNN chooses among. Each holds one given user, the seed.
import type { Budget } from "../../../env/beam-placement/model/budget.js";
import { squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { enclosingCircle } from "../../solvers/enclosing-circle.js";
import { type DiscProblem, positionFrom, tangentsAt, widestChord } from "./discs.js";

const DIRECTIONS = 10;
/** Every size of group is tried up to 1 / this; larger ones rise by this share. */
const SIZE_GROWTH = 0.25;

export interface Candidate extends Position {
  budget: Budget;
}

/** The seed, then the users in the order in which a disc takes them in as it swells from the seed in a direction. */
function swell(
  up: Float64Array,
  seed: number,
  near: readonly number[],
  [x, y, z]: readonly number[],
): number[] {
  const point = vectorAt(up, seed);
  const entries: { user: number; width: number }[] = [];
  for (const user of near) {
    const square = squaredChord(point, up, user);
    const ahead = x * up[3 * user] + y * up[3 * user + 1] + z * up[3 * user + 2];
    if (square === 0) entries.push({ user, width: 0 });
    else if (ahead > 0) entries.push({ user, width: square / ahead });
  }
  entries.sort((a, b) => a.width - b.width || a.user - b.user);
  return [seed].concat(entries.map(({ user }) => user));
}

/**
 * `near` holds the other uncovered users within a diameter. A disc may need one slot more than the seed
 * alone: anything larger does nearly as well in two parts. The seed's own disc is there unless a larger is as cheap.
 * None is in outage unless that one is.
 */
export function candidatesAbout(
  problem: DiscProblem,
  seed: number,
  near: readonly number[],
  budgetOf: (position: Position) => Budget,
): Candidate[] {
  const { up } = problem;
  const widest = widestChord(problem);
  const known = new Map<string, Candidate | null>();
  const discOf = (chain: readonly number[], size: number): Candidate | null => {
    // In rising order, the demands add up exactly as in the environment.
    const users = chain.slice(0, size).sort((a, b) => a - b);
    const key = users.join();
    let disc = known.get(key);
    if (disc === undefined) {
      const circle = enclosingCircle(up, users);
      const position = positionFrom(problem, circle, users);
      disc = circle.chord > widest ? null : Object.assign(position, { budget: budgetOf(position) });
      known.set(key, disc);
    }
    return disc;
  };
  const alone = discOf([seed], 1) as Candidate;
  const [first, second] = tangentsAt(vectorAt(up, seed));
  const found = new Set([alone]);
  const outdone = new Set<Candidate>();
  for (let turn = 0; turn < DIRECTIONS; turn++) {
    const angle = (2 * Math.PI * turn) / DIRECTIONS;
    const direction = first.map((value, axis) => Math.cos(angle) * value + Math.sin(angle) * second[axis]);
    const chain = swell(up, seed, near, direction);
    for (let last = alone; last.users.length < chain.length; ) {
      const size = last.users.length;
      let stride = Math.min(chain.length - size, Math.max(1, Math.floor(SIZE_GROWTH * size)));
      let next = discOf(chain, size + stride);
      // Shorter strides find the fullest disc before a limit.
      while (stride > 1 && next?.budget.slots !== last.budget.slots) {
        stride >>= 1;
        next = discOf(chain, size + stride);
      }
      if (!next || next.budget.slots > alone.budget.slots + 1) break;
      if (next.budget.isOutage && !alone.budget.isOutage) break;
      if (next.budget.slots <= last.budget.slots && next.radiusKm <= last.radiusKm + 1e-6) outdone.add(last);
      found.add(next);
      last = next;
    }
  }
  return [...found].filter((disc) => !outdone.has(disc));
}
