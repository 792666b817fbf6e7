import { describe, expect, it } from "vitest";
import {
  antennaField,
  createAntenna,
  createRateModel,
  rainAttenuationDb,
  rainField,
  rateModelField,
} from "./physics-fields.js";

const field = antennaField({ pattern: "bessel", peakGainDbi: 38.5, halfBeamwidthDeg: 2 });
const antennaOf = (settings: object) => createAntenna(field.parse(settings), 20e9);
const BY_BEAMWIDTH = [
  "flat-top-satellite",
  "flat-top-terminal",
  "two-level",
  "bessel",
  "itu-s1528",
  "3gpp-aperture",
];

describe("antennaField", () => {
  it.each([...BY_BEAMWIDTH, "itu-s465", "itu-s1428"])(
    "builds %s from its name alone, keeping the peak gain",
    (pattern) => {
      const antenna = antennaOf({ pattern });
      expect(antenna.peakGainDbi).toBeCloseTo(38.5, 9);
      expect(antenna.gainDbi(30)).toBeLessThan(10);
      for (let deg = 0; deg <= 180; deg += 0.7) {
        const dbi = 10 * Math.log10(antenna.gain(Math.cos((deg * Math.PI) / 180)));
        expect(dbi).toBeCloseTo(antenna.gainDbi(deg), 6);
        expect(dbi).toBeLessThan(38.5 + 1e-9);
      }
      // Rounding can take a cosine just past 1.
      expect(antenna.gain(1 + 1e-15)).toBeCloseTo(10 ** 3.85, 6);
    },
  );

  it.each(BY_BEAMWIDTH)("keeps the beamwidth for %s", (pattern) => {
    expect(antennaOf({ pattern }).halfBeamwidthDeg).toBeCloseTo(2, 9);
  });

  it.each([
    ["flat-top-satellite", 0],
    ["flat-top-terminal", -10],
  ])("joins the side lobes of %s to its floor", (pattern, floorDbi) => {
    const antenna = antennaOf({ pattern, halfBeamwidthDeg: 1 });
    for (let deg = 5; deg < 179; deg += 0.5) {
      expect(antenna.gainDbi(deg) - antenna.gainDbi(deg + 0.5)).toBeLessThan(
        25 * Math.log10(1 + 0.5 / deg) + 1e-9,
      );
    }
    expect(antenna.gainDbi(180)).toBeCloseTo(floorDbi, 9);
  });

  it("prefers a given diameter", () => {
    expect(2 * antennaOf({ pattern: "3gpp-aperture", diameterM: 0.5 }).halfBeamwidthDeg).toBeCloseTo(1.77, 2);
    expect(antennaOf({ pattern: "itu-s1428", diameterM: 0.7 }).peakGainDbi).toBeCloseTo(41.09, 2);
  });

  it("resolves to plain JSON that resolves to itself", () => {
    const resolved = field.parse(undefined);
    expect(field.parse(JSON.parse(JSON.stringify(resolved)))).toEqual(resolved);
  });

  it("refuses a floor above the peak", () => {
    expect(() => field.parse({ floorDbi: 40 })).toThrow("The floor is above the peak gain");
  });
});

describe("rateModelField", () => {
  it("is Shannon's by default", () => {
    expect(createRateModel(rateModelField.parse(undefined)).efficiency(3)).toBeCloseTo(2, 12);
    expect(createRateModel(rateModelField.parse("dvb-s2x")).efficiency(3)).toBe(1.647211);
  });
});

describe("rainField", () => {
  const link = { latDeg: 51.5, elevationDeg: 31.07699124, frequencyHz: 14.25e9 };

  it("is a clear sky by default, at any frequency", () => {
    expect(rainAttenuationDb(rainField.parse(undefined), { ...link, frequencyHz: 100e9 })).toBe(0);
  });

  it("meets the ITU's P.618 example for London", () => {
    const rain = { rateMmPerH: 26.48052, heightKm: 2.42135, percentOfTime: 1, polarisationTiltDeg: 0 };
    expect(rainAttenuationDb(rainField.parse(rain), link)).toBeCloseTo(0.495317, 5);
  });

  it("is positive and finite from below the horizon to the zenith, and grows with the rain", () => {
    for (const elevationDeg of [-1, 0, 2, 5, 24, 60, 90]) {
      const [light, heavy] = [5, 100].map((rateMmPerH) =>
        rainAttenuationDb(rainField.parse({ rateMmPerH }), { ...link, elevationDeg }),
      );
      expect(light).toBeGreaterThan(0);
      expect(heavy).toBeGreaterThan(light);
      expect(heavy).toBeLessThan(200);
    }
  });

  it("refuses a frequency that the model does not cover", () => {
    expect(() =>
      rainAttenuationDb(rainField.parse({ rateMmPerH: 5 }), { ...link, frequencyHz: 70e9 }),
    ).toThrow("from 1 to 55 GHz");
  });
});
