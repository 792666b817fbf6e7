// Directions from a satellite as its array sees them. A flat array's pattern depends on a direction's part in the
// array's own plane, which is what widens its beams off nadir.
import type { Vec3 } from "../../physics/geometry.js";

/** An aim is that part, then half the square of the rest, so that `cosBetween` is 1 - distance² / 2. */
export const AIM_SIZE = 4;
/** A beam is its aim, then its share times its power, which is the square of its range at nadir and under the cap. */
export const BEAM_SIZE = 5;

/** `perRadius` is 1 over the satellite's distance from the Earth's centre, or 0 if its beams do not widen. */
export function writeAim(
  fromKm: Vec3,
  perRadius: number,
  x: number,
  y: number,
  z: number,
  aims: Float64Array,
  at: number,
): void {
  const axial = (x * fromKm[0] + y * fromKm[1] + z * fromKm[2]) * perRadius;
  aims[at] = x - axial * fromKm[0] * perRadius;
  aims[at + 1] = y - axial * fromKm[1] * perRadius;
  aims[at + 2] = z - axial * fromKm[2] * perRadius;
  aims[at + 3] = (axial * axial) / 2;
}

/** The cosine of the angle between two aims, which gives the gain of one towards the other. */
export function cosBetween(aims: Float64Array, at: number, others: Float64Array, otherAt: number): number {
  const across =
    aims[at] * others[otherAt] + aims[at + 1] * others[otherAt + 1] + aims[at + 2] * others[otherAt + 2];
  return across + aims[at + 3] + others[otherAt + 3];
}
