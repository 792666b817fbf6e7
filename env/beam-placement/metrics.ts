import type { MetricSpec, Metrics } from "../core/types.js";
import type { Budget } from "./model/budget.js";
import type { PlacementScenario } from "./scenarios.js";
import type { PlacementState } from "./types.js";

export const metrics: MetricSpec[] = [
  { name: "slots", label: "Slots in the hopping period", better: "lower" },
  { name: "positions", label: "Beam positions", better: "lower" },
  { name: "meanRadiusKm", label: "Mean radius (km)", better: "lower" },
  { name: "unservedUsers", label: "Users unserved or in outage", better: "lower" },
];

/** Work left `undone`, and users in `outage`, count as if served in the plainest way, so that neither gains anything. */
export function metricsOf(
  { beams }: PlacementScenario,
  { positions, pattern, slotsLeft }: PlacementState,
  budgets: readonly Budget[],
  undone: { users: number; slots: number },
  outage: { users: number; slots: number },
): Metrics {
  const radiiKm = positions.reduce((sum, { radiusKm }) => sum + radiusKm, 0);
  const unserved = positions.filter((_, at) => budgets[at].isOutage || slotsLeft[at] > 0);
  return {
    slots: pattern.length + undone.slots + outage.slots,
    positions: positions.length + undone.users + outage.users,
    meanRadiusKm: (radiiKm + undone.users * beams.maxRadiusKm) / (positions.length + undone.users),
    unservedUsers: unserved.reduce((sum, { users }) => sum + users.length, undone.users),
  };
}
