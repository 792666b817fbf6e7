import { expect, test } from "vitest";
import { Random } from "../core/random.js";
import { groundDistanceKm } from "../physics/geometry.js";
import { drawLayout } from "./layouts.js";

test.each([
  { latDeg: 90, lonDeg: 0, radiusKm: 500 },
  { latDeg: -20, lonDeg: 180, radiusKm: 500 },
])(
  "users about $latDeg,$lonDeg stay in the disc, and a uniform quarter is within half its radius",
  (disc) => {
    const distancesKm = (clusteredShare: number) =>
      drawLayout(
        disc,
        { count: 2000, clusters: 3, clusteredShare, clusterSigmaKm: 400 },
        new Random(1, "layout"),
      ).map((user) => groundDistanceKm(user, disc));
    expect(Math.max(...distancesKm(0.8))).toBeLessThanOrEqual(disc.radiusKm);
    expect(Math.abs(distancesKm(0).filter((km) => km < 250).length / 2000 - 0.25)).toBeLessThan(0.03);
  },
);

test("a fixed hotspot lies at its offset, or at the rim, and moves no other", () => {
  const disc = { latDeg: 0, lonDeg: 0, radiusKm: 500 };
  const layout = { count: 3, clusters: 3, clusteredShare: 1, clusterSigmaKm: 0.001 };
  const drawn = drawLayout(disc, layout, new Random(1, "users"));
  const fixed = drawLayout(
    disc,
    { ...layout, clusterOffsetsKm: [null, [0, 111.2], [-9000, 0]] },
    new Random(1, "users"),
  );
  expect(fixed[0]).toEqual(drawn[0]);
  // A degree is 111.2 km.
  expect(groundDistanceKm(fixed[1], { latDeg: 1, lonDeg: 0 })).toBeLessThan(0.2);
  expect(groundDistanceKm(fixed[2], { latDeg: 0, lonDeg: -500 / 111.2 })).toBeLessThan(0.5);
});
