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
