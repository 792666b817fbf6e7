import { expect, test } from "vitest";
import { beamDirectionReproduction } from "./beam-direction.js";

test("the quick reproduction holds the paper's main orderings, and explains each miss", async () => {
  const { claims, figures } = await beamDirectionReproduction.run({ quick: true, onProgress() {} });
  const held = claims.filter(({ holds }) => holds).map(({ claim }) => claim);
  expect(held).toContain("α-utility rises with the number of beams");
  expect(held).toContain("Steering adds up to 25% to the sum rate");
  expect(held).toContain("Up to twice the users of fixed-clusters are served");
  expect(claims.filter(({ holds, note }) => !holds && !note)).toEqual([]);
  expect(claims.every(({ measured }) => Number.isFinite(measured))).toBe(true);
  expect(figures.every(({ points }) => points.length > 0 && points.every(({ y }) => y > 0))).toBe(true);
}, 600_000);
