import { expect } from "vitest";
import type { GeoPoint } from "../../env/physics/geometry.js";
import type { Plan } from "./types.js";

function haversineKm(a: GeoPoint, b: GeoPoint): number {
  const rad = Math.PI / 180;
  const half = (degrees: number) => Math.sin((degrees * rad) / 2) ** 2;
  const h =
    half(a.latDeg - b.latDeg) +
    Math.cos(a.latDeg * rad) * Math.cos(b.latDeg * rad) * half(a.lonDeg - b.lonDeg);
  return 2 * 6371 * Math.asin(Math.min(1, Math.sqrt(h)));
}

/** Checks a plan with none of the product's geometry. `rows` holds the terminals, by rising row. */
export function expectSoundPlan(
  { positions, pattern }: Pick<Plan, "positions" | "pattern">,
  rows: Map<number, GeoPoint>,
  maxRadiusKm: number,
  beams: number,
): void {
  expect(positions.flatMap(({ users }) => users).sort((a, b) => a - b)).toEqual([...rows.keys()]);
  const isSound = (disc: Plan["positions"][number]) =>
    disc.radiusKm <= maxRadiusKm &&
    disc.radiusKm >= Math.min(24, maxRadiusKm) &&
    disc.users.every((row) => haversineKm(rows.get(row)!, disc) <= disc.radiusKm);
  expect(positions.filter((disc) => !isSound(disc))).toEqual([]);
  const isApart = (a: number, b: number) =>
    haversineKm(positions[a], positions[b]) >= 6 * positions[a].radiusKm;
  const isLawful = (lit: number[]) =>
    lit.length > 0 &&
    lit.length <= beams &&
    lit.every((a, i) => lit.every((b, j) => i === j || isApart(a, b)));
  expect(pattern.filter((lit) => !isLawful(lit))).toEqual([]);
  const counts = positions.map(() => 0);
  for (const position of pattern.flat()) counts[position]++;
  expect(counts).toEqual(positions.map(({ slots }) => slots));
}
