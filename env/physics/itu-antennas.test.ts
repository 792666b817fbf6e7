import { describe, expect, it } from "vitest";
import { InputError } from "../../runtime/errors.js";
import type { Antenna } from "./antennas.js";
import { dishDiameterM, ituS465, ituS1428, ituS1528 } from "./itu-antennas.js";

/** A wavelength of 1 cm, so that a dish's centimetres are its D/λ. */
const FREQUENCY_HZ = 29_979_245_800;
const STATED_TOLERANCE_DB = 0.001;
/** The Recommendations round their break points, which leaves steps of a few hundredths of a decibel. */
const CONTINUITY_TOLERANCE_DB = 0.05;

function largestStepDb(antenna: Antenna, untilDeg: number) {
  let largest = 0;
  for (let deg = 0.001; deg < untilDeg; deg *= 1.0003) {
    largest = Math.max(largest, Math.abs(antenna.gainDbi(deg) - antenna.gainDbi(deg / 1.0003)));
  }
  return largest;
}

function expectGains(antenna: Antenna, gains: [deg: number, dbi: number][]) {
  for (const [deg, dbi] of gains) {
    expect(Math.abs(antenna.gainDbi(deg) - dbi), `at ${deg}°`).toBeLessThan(STATED_TOLERANCE_DB);
  }
}

describe("ITU-R S.1528", () => {
  const antenna = ituS1528(35, 1.6, 5);

  it("meets the LEO example, with Y = 2.4° and Z = 20.4°", () => {
    expectGains(antenna, [
      [0, 35],
      [1.6, 32],
      [2.4, 28.25],
      [4.8, 20.724],
      [20.5, 5],
      [180, 5],
    ]);
    expect(antenna.gainDbi(20.35)).toBeGreaterThan(5);
  });

  it("is continuous", () => {
    expect(largestStepDb(antenna, 180)).toBeLessThan(CONTINUITY_TOLERANCE_DB);
  });
});

describe("ITU-R S.465-6", () => {
  it("follows 32 - 25 log φ from the least angle to 48°", () => {
    expectGains(ituS465(2, FREQUENCY_HZ), [
      [1, 32],
      [10, 7],
      [47, -9.802],
      [48, -10],
      [180, -10],
    ]);
  });

  it("holds the first side lobe inside the least angle", () => {
    // The least angles are 1° for 200 wavelengths, 100/80 = 1.25°, and 114 × 20^-1.09 = 4.353°.
    expectGains(ituS465(2, FREQUENCY_HZ), [[0.9, 32]]);
    expectGains(ituS465(0.8, FREQUENCY_HZ), [[1.2, 29.577]]);
    expectGains(ituS465(0.2, FREQUENCY_HZ), [[4.3, 16.03]]);
  });

  it.each([0.05, 0.2, 0.49, 0.5, 1, 5])("is continuous for a dish of %d m", (diameterM) => {
    expect(largestStepDb(ituS465(diameterM, FREQUENCY_HZ), 180)).toBeLessThan(CONTINUITY_TOLERANCE_DB);
  });
});

describe("ITU-R S.1428-1", () => {
  it("has the stated gains for 20 to 25 wavelengths", () => {
    expectGains(ituS1428(0.22, FREQUENCY_HZ), [
      [0, 34.548],
      [2, 29.708],
      [4.3, 13.117],
      [10, 4],
      [50, -9],
      [100, -5],
      [170, -5],
    ]);
  });

  it("has the stated gains for 25 to 100 wavelengths", () => {
    expectGains(ituS1428(0.5, FREQUENCY_HZ), [
      [0, 41.679],
      [1, 35.429],
      [1.85, 22.031],
      [10, 4],
      [50, -9],
      [100, -4],
      [170, -9],
    ]);
  });

  it("has the stated gains above 100 wavelengths", () => {
    expectGains(ituS1428(2, FREQUENCY_HZ), [
      [0, 54.421],
      [0.2, 50.421],
      [0.6, 33.515],
      [1, 29],
      [20, -5.031],
      [50, -12],
      [100, -7],
      [170, -12],
    ]);
  });

  it.each([0.201, 0.6, 0.999, 1.001, 10])("is continuous up to 80° for a dish of %d m", (diameterM) => {
    const antenna = ituS1428(diameterM, FREQUENCY_HZ);
    expect(largestStepDb(antenna, 79.9)).toBeLessThan(CONTINUITY_TOLERANCE_DB);
    expect(antenna.gainDbi(antenna.halfBeamwidthDeg)).toBeCloseTo(antenna.peakGainDbi - 3, 9);
  });

  it("refuses a dish below its range, and names one that fits", () => {
    expect(() => ituS1428(0.3, 12e9)).toThrow(InputError);
    expect(() => ituS1428(0.3, 12e9)).toThrow("at least 0.5 m");
    expect(ituS1428(0.5, 12e9).peakGainDbi).toBeCloseTo(33.73, 2);
  });

  it.each([34, 47.7, 48.5, 60])("finds the dish with a peak of %d dBi", (dbi) => {
    expect(ituS1428(dishDiameterM(dbi, 20e9), 20e9).peakGainDbi).toBeCloseTo(dbi, 8);
  });
});
