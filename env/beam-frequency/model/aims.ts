// Where beams point when positions are reported with an error, or the antenna misses by a little.
import type { Random } from "../../core/random.js";
import { dot, norm, RAD_PER_DEG, subtract, type Vec3 } from "../../physics/geometry.js";

/** A point on the axis of a beam that misses `targetKm` by a normal angle about each of two axes. */
export function missedAimKm(satelliteKm: Vec3, targetKm: Vec3, sigmaDeg: number, random: Random): Vec3 {
  const axisKm = subtract(targetKm, satelliteKm);
  const draw: Vec3 = [random.normal(), random.normal(), random.normal()];
  // What is left of an isotropic draw across the axis is standard normal in that plane.
  const along = dot(draw, axisKm) / dot(axisKm, axisKm);
  const sigmaKm = norm(axisKm) * sigmaDeg * RAD_PER_DEG;
  return targetKm.map((km, axis) => km + sigmaKm * (draw[axis] - along * axisKm[axis])) as Vec3;
}
