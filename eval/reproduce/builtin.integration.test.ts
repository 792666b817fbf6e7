import { expect, test } from "vitest";
import { REPRODUCTIONS } from "./builtin.js";
import { LEAST_SEEDS, VERDICTS } from "./verdict.js";

test.each(REPRODUCTIONS)(
  "the quick reproduction of $env judges its claims",
  async ({ env, run }) => {
    const { claims, figures } = await run({ quick: true, onProgress() {} });
    expect(new Set(claims.map(({ claim, parameters }) => claim + parameters)).size).toBe(claims.length);
    for (const claim of claims) {
      expect(claim).toMatchObject({ env, holds: claim.verdict === "reproduced" });
      expect(VERDICTS).toContain(claim.verdict);
      expect(claim.low <= claim.measured && claim.measured <= claim.high, claim.claim).toBe(true);
      expect(claim.seeds ?? Infinity, claim.claim).toBeGreaterThanOrEqual(LEAST_SEEDS);
    }
    expect(claims.some(({ holds }) => holds)).toBe(true);
    for (const { id, points } of figures)
      expect(points.length > 0 && points.every(({ y }) => Number.isFinite(y)), id).toBe(true);
  },
  600_000,
);
