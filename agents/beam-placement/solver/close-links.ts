// A cover is drawn by geometry alone, and a wide disc has little gain: its link may not close.
import type { Budget } from "../../../env/beam-placement/model/budget.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { type DiscProblem, pickRows, tighten } from "./discs.js";

type LinkedProblem = DiscProblem & { budgetOf(position: Position): Budget };

/** The limit on the radius falls by this factor in each round. */
const NARROWING = 0.92;
/** Users this near together, as a share of the least radius, lose next to nothing by sharing a disc. */
const LEAST_SPREAD = 0.1;

function discAbout({ up, minRadiusKm }: DiscProblem, user: number): Position {
  return { centre: vectorAt(up, user), radiusKm: minRadiusKm, users: [user] };
}

/** Whether the narrowest disc, aimed straight at a user, closes its link. If not, no disc does. */
export function isReachable(problem: LinkedProblem, user: number): boolean {
  return !problem.budgetOf(discAbout(problem, user)).isOutage;
}

/**
 * Covers the users of discs in outage again, under ever lower limits on the radius, until every link closes that
 * can. Unreachable users stay behind in their discs, where they hold nobody back. Gives `positions` itself if
 * there is nothing to mend.
 */
export function closeLinks(
  problem: LinkedProblem,
  positions: Position[],
  cover: (problem: DiscProblem) => Position[],
): Position[] {
  const { minRadiusKm } = problem;
  const kept: Position[] = [];
  let open: number[] = [];
  let limitKm = 0;
  for (const position of positions) {
    const freed = problem.budgetOf(position).isOutage
      ? new Set(position.users.filter((user) => isReachable(problem, user)))
      : undefined;
    if (!freed?.size) {
      kept.push(position);
      continue;
    }
    const users = position.users.filter((user) => !freed.has(user));
    if (users.length > 0) kept.push(tighten(problem, { ...position, users }));
    for (const user of freed) open.push(user);
    limitKm = Math.max(limitKm, position.radiusKm);
  }
  if (open.length === 0) return positions;

  // Under the least radius, a lower limit still keeps a disc's users nearer to its peak.
  for (; open.length > 0 && limitKm > LEAST_SPREAD * minRadiusKm; limitKm *= NARROWING) {
    const users = open;
    open = [];
    const part = { up: pickRows(problem.up, users), minRadiusKm: Math.min(minRadiusKm, limitKm) };
    for (const { centre, radiusKm, users: rows } of cover({ ...part, maxRadiusKm: limitKm })) {
      const disc = {
        centre,
        radiusKm: Math.max(minRadiusKm, radiusKm),
        users: rows.map((row) => users[row]),
      };
      if (problem.budgetOf(disc).isOutage) for (const user of disc.users) open.push(user);
      else kept.push(disc);
    }
  }
  return kept.concat(open.map((user) => discAbout(problem, user)));
}
