import { describe, expect, it } from "vitest";
import {
  aperture3gpp,
  apertureRadiusM,
  besselTapered,
  flatTopSatellite,
  flatTopTerminal,
  twoLevel,
} from "./antennas.js";

const QUADRATURE_RELATIVE_TOLERANCE = 1e-7;
const sinDeg = (deg: number) => Math.sin((deg * Math.PI) / 180);

/** Bessel's integral, which shares nothing with the library's approximations. */
function besselByIntegral(order: number, x: number) {
  const samples = 600;
  let sum = 0;
  for (let i = 0; i < samples; i++) {
    const t = (Math.PI * (i + 0.5)) / samples;
    sum += Math.cos(order * t - x * Math.sin(t));
  }
  return sum / samples;
}

describe("the 3GPP TR 38.811 aperture", () => {
  const antenna = aperture3gpp(38.5, 0.25, 20e9);

  it("has the 1.77° beam of TR 38.821 for a 0.5 m dish at 20 GHz", () => {
    expect(2 * antenna.halfBeamwidthDeg).toBeCloseTo(1.77, 2);
    expect(antenna.gainDbi(antenna.halfBeamwidthDeg)).toBeCloseTo(38.5 - 3.0103, 3);
    expect(apertureRadiusM(antenna.halfBeamwidthDeg, 20e9)).toBeCloseTo(0.25, 12);
  });

  it("meets Bessel's integral", () => {
    const ka = (2 * Math.PI * 20e9 * 0.25) / 299_792_458;
    for (const deg of [0.01, 0.5, 1.5, 2.8, 10, 45, 89]) {
      const u = ka * sinDeg(deg);
      const expected = 10 ** 3.85 * 4 * (besselByIntegral(1, u) / u) ** 2;
      expect(Math.abs(10 ** (antenna.gainDbi(deg) / 10) / expected - 1)).toBeLessThan(
        QUADRATURE_RELATIVE_TOLERANCE,
      );
    }
  });

  it("has no mirror lobe behind it", () => {
    expect(antenna.gainDbi(180)).toBeLessThan(-100);
  });
});

describe("the tapered Bessel pattern", () => {
  const antenna = besselTapered(40, 1);

  it("is 3.01 dB down at the half beamwidth and 13.74 dB at twice that", () => {
    expect(antenna.peakGainDbi).toBeCloseTo(40, 10);
    expect(40 - antenna.gainDbi(1)).toBeCloseTo(3.01, 2);
    expect(Math.abs(40 - antenna.gainDbi(2) - 13.74)).toBeLessThan(0.01);
  });

  it("meets Bessel's integral on both sides of the near-axis series", () => {
    for (const u of [0.02, 0.05, 0.0999, 0.1001, 0.3, 2, 5, 30]) {
      const expected = 1e4 * (besselByIntegral(1, u) / (2 * u) + (36 * besselByIntegral(3, u)) / u ** 3) ** 2;
      const cosine = Math.sqrt(1 - ((u * sinDeg(1)) / 2.07123) ** 2);
      expect(Math.abs(antenna.gain(cosine) / expected - 1)).toBeLessThan(QUADRATURE_RELATIVE_TOLERANCE);
    }
  });
});

describe("the piecewise patterns", () => {
  const shape = { peakGainDbi: 35, halfBeamwidthDeg: 1.6, sideLobeEdgeDeg: 20.4, floorDbi: 5 };

  it.each([
    [1.5, 35],
    [2, 35 - 3 * 1.25 ** 2],
    [2.4, 28.25],
    [12, 28.25 - 25 * Math.log10(5)],
    [21, 5],
  ])("give the flat-top satellite at %d° its stated gain", (deg, dbi) => {
    expect(flatTopSatellite(shape).gainDbi(deg)).toBeCloseTo(dbi, 8);
  });

  it.each([
    [1.5, 35],
    [16, 10],
    [21, 5],
  ])("give the flat-top terminal at %d° its stated gain", (deg, dbi) => {
    expect(flatTopTerminal(shape).gainDbi(deg)).toBeCloseTo(dbi, 8);
  });

  it("drop the two-level pattern at the half beamwidth", () => {
    expect(twoLevel(30, 2, 20).gainDbi(1.99)).toBeCloseTo(30, 10);
    expect(twoLevel(30, 2, 20).gainDbi(2.01)).toBeCloseTo(10, 10);
  });
});
