import { expect, test } from "vitest";
import { Random } from "../../core/random.js";
import { mostLitBeams } from "./floor.js";

test("the matching equals the least cut over all sets of satellites", () => {
  const random = new Random(0, "matching");
  for (let trial = 0; trial < 300; trial++) {
    const beams = 1 + random.integer(3);
    // Each cell's view of four seats, as a bit mask.
    const views = Array.from(
      { length: 1 + random.integer(10) },
      () => random.integer(16) & random.integer(16),
    );
    const cuts = Array.from({ length: 16 }, (_, full) => {
      const fullSeats = [1, 2, 4, 8].filter((bit) => full & bit).length;
      return beams * fullSeats + views.filter((view) => view & ~full).length;
    });
    const elevationDeg = views.flatMap((view) => [1, 2, 4, 8].map((bit) => (view & bit ? 45 : 0)));
    expect(mostLitBeams(elevationDeg, 4, beams)).toBe(Math.min(...cuts));
  }
});
