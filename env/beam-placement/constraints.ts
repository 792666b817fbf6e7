// Constraints (8b) to (8e) and (38b) to (38d) of Lyu and Qi. Every repaired step makes progress.
import type { ReportViolation } from "../core/base-env.js";
import { type Vec3, vectorAt } from "../physics/geometry.js";
import { chordOf, separationKm, squaredChord } from "./model/sphere.js";
import type { PlacementScenario } from "./scenarios.js";
import type { Footprint, PlacementState, Position } from "./types.js";

export const CONSTRAINTS = ["radius", "empty-disc", "demand", "co-channel", "empty-slot"];

type Beams = PlacementScenario["beams"];

/** Forgives the rounding of the map's coordinates: a tenth of a millimetre. */
const TOLERANCE_KM = 1e-7;

/** `up` is [users, 3]; `positionOf` and `admit` are [users]. Some user must be uncovered. */
export function repairDisc(
  wanted: Footprint,
  admit: Uint8Array,
  up: Float64Array,
  positionOf: Int32Array,
  beams: Beams,
  report: ReportViolation,
): Position {
  const radiusKm = Math.min(beams.maxRadiusKm, Math.max(beams.minRadiusKm, wanted.radiusKm));
  if (radiusKm !== wanted.radiusKm) {
    report(
      "radius",
      () => `${wanted.radiusKm} km is outside ${beams.minRadiusKm} to ${beams.maxRadiusKm} km`,
      Math.abs(wanted.radiusKm / radiusKm - 1),
    );
  }
  const reach = chordOf(radiusKm + TOLERANCE_KM) ** 2;
  const takenAbout = (centre: Vec3, always: number): Position => {
    const users: number[] = [];
    for (let user = 0; user < admit.length; user++) {
      if (!(admit[user] || user === always) || positionOf[user] >= 0) continue;
      if (squaredChord(centre, up, user) <= reach) users.push(user);
    }
    return { centre, radiusKm, users };
  };
  const position = takenAbout(wanted.centre, -1);
  if (position.users.length > 0) return position;
  report("empty-disc", () => "no uncovered user that it admits is inside the disc");
  let nearest = positionOf.indexOf(-1);
  for (let user = nearest + 1; user < admit.length; user++) {
    if (positionOf[user] >= 0) continue;
    if (squaredChord(wanted.centre, up, user) < squaredChord(wanted.centre, up, nearest)) nearest = user;
  }
  return takenAbout(vectorAt(up, nearest), nearest);
}

/** Earlier beams keep their positions. Some position must still need a slot. */
export function repairSlot(
  wanted: ArrayLike<number>,
  { positions, slotsLeft }: Pick<PlacementState, "positions" | "slotsLeft">,
  beams: Beams,
  report: ReportViolation,
): number[] {
  const lit: number[] = [];
  for (const index of Array.from(wanted)) {
    if (index < 0) continue;
    if (!(slotsLeft[index] > 0) || lit.includes(index)) {
      report("demand", () => `position ${index} is not placed, needs no more slots, or has a beam already`);
      continue;
    }
    const rival = lit.find((other) => {
      const [a, b] = [positions[index], positions[other]];
      return (
        separationKm(a.centre, b.centre) + TOLERANCE_KM < beams.reuseRadii * Math.max(a.radiusKm, b.radiusKm)
      );
    });
    if (rival === undefined) lit.push(index);
    else report("co-channel", () => `positions ${rival} and ${index} are too near to share a slot`);
  }
  if (lit.length > 0) return lit;
  report("empty-slot", () => "it lights no position that needs a slot");
  return [slotsLeft.findIndex((slots) => slots > 0)];
}
