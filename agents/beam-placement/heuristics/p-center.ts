// The p-center baseline: Drezner's heuristic, asked for one disc fewer until the radius gets too wide.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { Random } from "../../../env/core/random.js";
import { type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import { type Circle, enclosingCircle } from "../../solvers/enclosing-circle.js";
import { sparsestFirst } from "../solver/density.js";
import { centresOf, type DiscProblem, leaderGroups, positionFrom, widestChord } from "../solver/discs.js";

/** One search moves only this many neighbouring discs, which keeps the work linear in the users. */
const WINDOW_DISCS = 12;
const WINDOW_RADII = 6;
const RESTARTS = 6;
const MAX_RELOCATIONS = 12;
const MAX_TRANSFERS = 60;

interface Group {
  users: number[];
  circle: Circle;
}

function widestOf(groups: readonly Group[]): Group {
  return groups.reduce((a, b) => (b.circle.chord > a.circle.chord ? b : a));
}

/** Gives each user to the nearest centre and moves each centre to its group's least circle, while that helps. */
function relocate(up: Float64Array, users: readonly number[], start: Vec3[]): Group[] {
  let centres = start;
  let best: Group[] = [];
  let bestSum = Infinity;
  for (let round = 0; round < MAX_RELOCATIONS; round++) {
    const members = centres.map((): number[] => []);
    for (const user of users) {
      let [nearest, least] = [0, Infinity];
      for (let at = 0; at < centres.length; at++) {
        const square = squaredChord(centres[at], up, user);
        if (square >= least) continue;
        nearest = at;
        least = square;
      }
      members[nearest].push(user);
    }
    const groups = members
      .filter((group) => group.length > 0)
      .map((group) => ({ users: group, circle: enclosingCircle(up, group) }));
    const sum = groups.reduce((total, { circle }) => total + circle.chord ** 2, 0);
    if (sum >= bestSum) break;
    [best, bestSum] = [groups, sum];
    centres = groups.map(({ circle }) => circle.centre);
  }
  return best;
}

/** Hands a user on the rim of the widest circle to the group that stays narrowest. False if none helps. */
function transfer(up: Float64Array, groups: Group[]): boolean {
  const widest = widestOf(groups);
  const limit = widest.circle.chord;
  let best: { user: number; to: Group; circle: Circle } | undefined;
  for (const user of widest.circle.support) {
    for (const to of groups) {
      if (to === widest || squaredChord(to.circle.centre, up, user) > 4 * limit * limit) continue;
      const circle = enclosingCircle(up, [...to.users, user], to.circle);
      if (circle.chord < (best?.circle.chord ?? limit)) best = { user, to, circle };
    }
  }
  if (!best) return false;
  best.to.users.push(best.user);
  best.to.circle = best.circle;
  widest.users.splice(widest.users.indexOf(best.user), 1);
  widest.circle = enclosingCircle(up, widest.users);
  return true;
}

/** Covers the window's users without its first disc. Each restart moves a centre to the widest circle's rim. */
function withOneFewer(problem: DiscProblem, window: readonly Group[], random: Random): Group[] | null {
  const { up } = problem;
  const allowed = widestChord(problem);
  const users = window.flatMap((group) => group.users);
  let centres = window.slice(1).map(({ circle }) => circle.centre);
  let best: Group[] | undefined;
  for (let restart = 0; restart < RESTARTS; restart++) {
    const groups = relocate(up, users, centres);
    for (let move = 0; move < MAX_TRANSFERS && widestOf(groups).circle.chord > allowed; move++) {
      if (!transfer(up, groups)) break;
    }
    if (widestOf(groups).circle.chord <= allowed) return groups;
    if (!best || widestOf(groups).circle.chord < widestOf(best).circle.chord) best = groups;
    centres = best.map(({ circle }) => circle.centre);
    centres[random.integer(centres.length)] = vectorAt(up, random.pick(widestOf(best).circle.support));
  }
  return null;
}

export function coverByPCenter(problem: DiscProblem): Position[] {
  const { up } = problem;
  const random = new Random(0, "p-center");
  const reach = chordOf(Math.min(WINDOW_RADII * problem.maxRadiusKm, 5000)) ** 2;
  let groups = leaderGroups(up, widestChord(problem), sparsestFirst(up)).map((users) => ({
    users,
    circle: enclosingCircle(up, users),
  }));
  let centres = centresOf(groups.map(({ circle }) => circle));
  // Every new group joins the queue, so the search ends when no disc can be spared.
  const untried = new Set(groups);
  for (const spare of untried) {
    const squareTo = (at: number): number => squaredChord(spare.circle.centre, centres, at);
    const near: number[] = [];
    for (let at = 0; at < groups.length; at++)
      if (groups[at] !== spare && squareTo(at) <= reach) near.push(at);
    near.sort((a, b) => squareTo(a) - squareTo(b));
    const window = [spare, ...near.slice(0, WINDOW_DISCS - 1).map((at) => groups[at])];
    const fewer = window.length > 1 && withOneFewer(problem, window, random);
    if (!fewer) continue;
    for (const group of window) untried.delete(group);
    for (const group of fewer) untried.add(group);
    groups = groups.filter((group) => !window.includes(group)).concat(fewer);
    centres = centresOf(groups.map(({ circle }) => circle));
  }
  return groups.map(({ circle, users }) => positionFrom(problem, circle, users));
}
