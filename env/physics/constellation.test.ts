import { describe, expect, it } from "vitest";
import {
  epochMsOf,
  positionEcefKm,
  type Satellite,
  WALKER_EPOCH_MS,
  walkerSatellites,
} from "./constellation.js";
import { acosDeg, cosAngleAt, norm, pointOfUpVector, RAD_PER_DEG, type Vec3 } from "./geometry.js";

/** The Earth's flattening, which SGP4 models, moves an orbit this far from Kepler's circle. */
const RADIUS_TOLERANCE_KM = 12;
const PERIOD_TOLERANCE_S = 10;
const SPACING_TOLERANCE_DEG = 0.1;

const SHELL = {
  planes: 6,
  satellitesPerPlane: 10,
  altitudeKm: 550,
  inclinationDeg: 53,
  phasing: 1,
  pattern: "delta",
} as const;
const at = (satellite: Satellite, seconds = 0) =>
  positionEcefKm(satellite, WALKER_EPOCH_MS + 1000 * seconds) as Vec3;

describe("a Walker constellation", () => {
  const satellites = walkerSatellites(SHELL);

  it("numbers its satellites from 1, at one epoch", () => {
    expect(satellites.map(({ id }) => id)).toEqual(Array.from({ length: 60 }, (_, index) => index + 1));
    expect(Math.abs(epochMsOf(satellites[59].record) - WALKER_EPOCH_MS)).toBeLessThan(1);
  });

  it("spaces a plane's satellites evenly", () => {
    for (let seat = 0; seat < 10; seat++) {
      const apartDeg = acosDeg(
        cosAngleAt([0, 0, 0], at(satellites[20 + seat]), at(satellites[20 + ((seat + 1) % 10)])),
      );
      expect(Math.abs(apartDeg - 36)).toBeLessThan(SPACING_TOLERANCE_DEG);
    }
  });

  it.each([
    ["delta", 60],
    ["star", 30],
  ] as const)("spaces the planes of a %s by %d°", (pattern, expectedDeg) => {
    const unphased = walkerSatellites({ ...SHELL, phasing: 0, pattern });
    const [first, second] = [unphased[0], unphased[10]].map(
      (satellite) => pointOfUpVector(at(satellite)).lonDeg,
    );
    expect((second - first + 360) % 360).toBeCloseTo(expectedDeg, 6);
  });

  it("puts each plane 360 F / T degrees ahead of the last", () => {
    const sinLat = Math.sin(pointOfUpVector(at(satellites[10])).latDeg * RAD_PER_DEG);
    const pastNodeDeg = Math.asin(sinLat / Math.sin(53 * RAD_PER_DEG)) / RAD_PER_DEG;
    expect(Math.abs(pastNodeDeg - 6)).toBeLessThan(2 * SPACING_TOLERANCE_DEG);
  });

  it("keeps its height and inclination, a year on too", () => {
    for (const startS of [0, 365 * 86_400]) {
      const track = Array.from({ length: 600 }, (_, index) => at(satellites[7], startS + 10 * index));
      expect(Math.max(...track.map((km) => Math.abs(norm(km) - 6928.137)))).toBeLessThan(RADIUS_TOLERANCE_KM);
      expect(Math.max(...track.map((km) => pointOfUpVector(km).latDeg))).toBeCloseTo(53, 1);
    }
  });

  it("has Kepler's period of 5739 s at 550 km", () => {
    const northwardS: number[] = [];
    for (let s = 100; northwardS.length < 2 && s < 12_000; s++) {
      if (at(satellites[0], s)[2] < 0 && at(satellites[0], s + 1)[2] >= 0) northwardS.push(s);
    }
    expect(Math.abs(northwardS[1] - northwardS[0] - 5739)).toBeLessThan(PERIOD_TOLERANCE_S);
  });
});
