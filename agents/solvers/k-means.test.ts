import fc from "fast-check";
import { expect, test } from "vitest";
import { weightedKMeans } from "./k-means.js";

const coordinate = fc.integer({ min: -50, max: 50 });
const weightedPoint = fc.tuple(coordinate, coordinate, coordinate, fc.integer({ min: 1, max: 9 }));

test("ends with each point at its nearest centre, and each centre at its points' weighted mean", () => {
  fc.assert(
    fc.property(fc.array(weightedPoint, { minLength: 3, maxLength: 30 }), (rows) => {
      const points = Float64Array.from(rows.flatMap((row) => row.slice(0, 3)));
      const centres = points.slice(0, 9);
      const clusterOf = weightedKMeans(
        points,
        rows.map((row) => row[3]),
        centres,
      );
      for (const [index, row] of rows.entries()) {
        const distances = [0, 1, 2].map((cluster) =>
          Math.hypot(...[0, 1, 2].map((axis) => row[axis] - centres[3 * cluster + axis])),
        );
        expect(distances[clusterOf[index]]).toBeCloseTo(Math.min(...distances), 9);
        const members = rows.filter((_, other) => clusterOf[other] === clusterOf[index]);
        const moment = members.reduce(
          (sum, member) => sum + member[3] * (member[0] - centres[3 * clusterOf[index]]),
          0,
        );
        expect(moment).toBeCloseTo(0, 8);
      }
    }),
    { seed: 1 },
  );
});
