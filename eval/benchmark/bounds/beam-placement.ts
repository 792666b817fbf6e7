// A floor under BeamPlacement's period: the linear program of covering the users with the fewest beam-slots.
import { everyUser, MARGIN_KM } from "../../../agents/beam-placement/solver/discs.js";
import { Scene } from "../../../agents/beam-placement/solver/scene.js";
import { type Circle, enclosingCircle } from "../../../agents/solvers/enclosing-circle.js";
import { loadMilpSolver } from "../../../agents/solvers/milp.js";
import { arcKm, chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { PlacementObservation, PlacementView } from "../../../env/beam-placement/types.js";
import type { Env } from "../../../env/core/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";

/** Supplies are tabulated at radii this far apart. */
const RADIUS_STEP_KM = 1;

/** Some users, and the slots that they need. */
interface Group {
  variables: number[];
  upper: number;
}

/**
 * By the dual: the most that users can be charged in all, if no group pays more than its slots. Groups join the
 * program only once they are overcharged, and the last charges are scaled down until none is.
 */
async function leastCover(users: number, groups: readonly Group[]): Promise<number> {
  const solve = await loadMilpSolver();
  const objective = new Float64Array(users).fill(1);
  const upper = groups.reduce((most, group) => Math.max(most, group.upper), 0);
  const rows: Group[] = [];
  for (;;) {
    const result = solve({ sense: "maximise", objective, rows, upper, integer: false });
    const charges = result.values as Float64Array;
    const overcharged = groups
      .map((group) => ({
        group,
        ratio: group.variables.reduce((sum, user) => sum + charges[user], 0) / group.upper,
      }))
      .filter(({ ratio }) => ratio > 1)
      .sort((a, b) => b.ratio - a.ratio);
    const worst = overcharged[0]?.ratio ?? 1;
    if (worst < 1.001) return result.objective / worst;
    // The worst are much alike, so each user's own worst is taken.
    const isSeen = new Uint8Array(users);
    for (const { group } of overcharged) {
      if (group.variables.every((user) => isSeen[user])) continue;
      for (const user of group.variables) isSeen[user] = 1;
      rows.push(group);
    }
  }
}

/**
 * Every group of users that fits in a disc may be a position. No disc about a group is narrower than its enclosing circle,
 * and none gives a user more than its peak gain, so the group needs at least its demand over its worst user's supply
 * at that peak. Conflicts are relaxed. The groups double with each user in a disc, so it suits sparse users only.
 */
export async function leastSlots(env: Env, seed: number): Promise<number> {
  const view = env as unknown as PlacementView;
  const { count: beams, minRadiusKm, maxRadiusKm } = view.scenario.beams;
  const observation = env.reset({ seed }).observation as PlacementObservation;
  const { up, link } = new Scene(view, observation);
  const users = everyUser(up);
  const supplies = users.map((): number[] => []);
  const supplyMbit = (user: number, step: number): number => {
    const radiusKm = minRadiusKm + step * RADIUS_STEP_KM;
    supplies[user][step] ??= link.of({ centre: vectorAt(up, user), radiusKm, users: [user] }).supplyMbit;
    return supplies[user][step];
  };
  const groups: Group[] = [];
  const diameter = chordOf(2 * (maxRadiusKm + MARGIN_KM)) ** 2;
  /** Adds a group, and those that later users make of it. Gives its slots; 0 if it is too wide. */
  const visit = (group: number[], later: number[], start?: Circle): number => {
    const circle = enclosingCircle(up, group, start);
    const radiusKm = arcKm(circle.chord) - 100 * MARGIN_KM;
    if (radiusKm > maxRadiusKm) return 0;
    const step = Math.max(0, Math.floor((radiusKm - minRadiusKm) / RADIUS_STEP_KM));
    const demandMbit = group.reduce((sum, user) => sum + observation.demandMbit[user], 0);
    const slots = Math.max(
      1,
      Math.ceil(demandMbit / Math.min(...group.map((user) => supplyMbit(user, step))) - 1e-9),
    );
    const point = vectorAt(up, group[group.length - 1]);
    const near = later.filter((user) => squaredChord(point, up, user) <= diameter);
    const larger = near.map((user, at) => visit([...group, user], near.slice(at + 1), circle));
    // A larger group that costs no more does all that this one does.
    if (larger.includes(slots)) return slots;
    groups.push({ variables: group, upper: slots });
    return slots;
  };
  for (const user of users) visit([user], users.slice(user + 1));
  return Math.ceil((await leastCover(users.length, groups)) / beams - 1e-6);
}
