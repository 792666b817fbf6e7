import { expect, test } from "vitest";
import { arcKm, separationKm, unitVectors } from "../../env/beam-placement/model/sphere.js";
import { Random } from "../../env/core/random.js";
import { type GeoPoint, groundDistanceKm, offsetPoint, upVector } from "../../env/physics/geometry.js";
import { drawInDisc } from "../../env/scenario/layouts.js";
import { enclosingCircle } from "./enclosing-circle.js";

const enclose = (points: GeoPoint[]) => enclosingCircle(unitVectors(points), [...points.keys()]);

/** The radius is convex in the centre, so nested ternary searches find its least. */
function searchedRadiusKm(origin: GeoPoint, points: GeoPoint[]): number {
  const least = (cost: (km: number) => number) => {
    let [low, high] = [-400, 400];
    for (let round = 0; round < 40; round++) {
      const third = (high - low) / 3;
      if (cost(low + third) < cost(high - third)) high -= third;
      else low += third;
    }
    return cost(low);
  };
  const radiusAt = (centre: GeoPoint) => Math.max(...points.map((point) => groundDistanceKm(point, centre)));
  return least((east) => least((north) => radiusAt(offsetPoint(origin, east, north))));
}

test.each([
  { latDeg: 0, lonDeg: 0 },
  { latDeg: -90, lonDeg: 0 },
  { latDeg: 65, lonDeg: 180 },
])("meets a numerical search about %o", (origin) => {
  const random = new Random(1, "circle");
  for (const count of [2, 3, 12]) {
    const points = Array.from({ length: count }, () => drawInDisc({ ...origin, radiusKm: 300 }, random));
    expect(arcKm(enclose(points).chord)).toBeCloseTo(searchedRadiusKm(origin, points), 2);
  }
});

test("takes single, repeated, collinear and nearly coinciding points", () => {
  const origin = { latDeg: 40, lonDeg: -3 };
  expect(enclose([origin, origin, origin]).chord).toBe(0);
  const line = [10, -50, 0, 0, 30, 50, 50, 49.9999999].map((km) => offsetPoint(origin, km, 0));
  expect(arcKm(enclose(line).chord)).toBeCloseTo(50, 5);
  expect(separationKm(enclose(line).centre, upVector(origin))).toBeLessThan(1e-5);
  const ring = Array.from({ length: 360 }, (_, at) => offsetPoint(origin, Math.cos(at), Math.sin(at)));
  expect(arcKm(enclose(ring).chord)).toBeCloseTo(1, 5);
});
