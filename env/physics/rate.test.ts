import { describe, expect, it } from "vitest";
import { fromDb } from "./link.js";
import { dvbS2xRate, shannonRate } from "./rate.js";

describe("Shannon's rate", () => {
  it("gives whole bits at 1, 3 and 255, and inverts them", () => {
    for (const [sinr, bits] of [
      [0, 0],
      [1, 1],
      [3, 2],
      [255, 8],
    ]) {
      expect(shannonRate.efficiency(sinr)).toBeCloseTo(bits, 12);
      expect(shannonRate.requiredSinr(bits)).toBeCloseTo(sinr, 10);
    }
  });
});

describe("the DVB-S2X rate", () => {
  it("is nothing below the first MODCOD and flat above the last", () => {
    expect(dvbS2xRate.efficiency(fromDb(-2.86))).toBe(0);
    expect(dvbS2xRate.efficiency(fromDb(-2.85))).toBe(0.434841);
    expect(dvbS2xRate.efficiency(1e9)).toBe(5.900855);
    expect(dvbS2xRate.requiredSinr(0)).toBe(0);
    expect(dvbS2xRate.requiredSinr(5.91)).toBe(Number.POSITIVE_INFINITY);
  });

  it("never falls, and stays below Shannon's bound", () => {
    for (let db = -5; db < 25; db += 0.05) {
      const efficiency = dvbS2xRate.efficiency(fromDb(db));
      expect(efficiency).toBeGreaterThanOrEqual(dvbS2xRate.efficiency(fromDb(db - 0.05)));
      expect(efficiency).toBeLessThan(shannonRate.efficiency(fromDb(db)));
    }
  });

  it("requires the least SINR that gives an efficiency", () => {
    for (let wanted = 0.02; wanted < 5.9; wanted += 0.02) {
      const sinr = dvbS2xRate.requiredSinr(wanted);
      expect(dvbS2xRate.efficiency(sinr)).toBeGreaterThanOrEqual(wanted);
      expect(dvbS2xRate.efficiency(sinr * (1 - 1e-12))).toBeLessThan(wanted);
    }
  });
});
