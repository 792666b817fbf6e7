import { ecfToLookAngles, geodeticToEcf } from "satellite.js";
import { describe, expect, it } from "vitest";
import { Random } from "../core/random.js";
import {
  acosDeg,
  cosAngleAt,
  distanceKm,
  EARTH_RADIUS_KM,
  footprintRadiusKm,
  type GeoPoint,
  groundDistanceKm,
  lookAngles,
  offsetPoint,
  RAD_PER_DEG,
  sinElevation,
  slantRangeKm,
  toEcefKm,
  toGeodetic,
  upVector,
  type Vec3,
} from "./geometry.js";

const MILLIMETRE_KM = 1e-6;
const ANGLE_TOLERANCE_DEG = 1e-6;

const random = new Random(1, "geometry test");
const PLACES: GeoPoint[] = [
  { latDeg: 90, lonDeg: 0 },
  { latDeg: -90, lonDeg: 77 },
  { latDeg: 0, lonDeg: 180 },
  { latDeg: -17, lonDeg: -180 },
  { latDeg: 64, lonDeg: 359.9 },
  ...Array.from({ length: 100 }, () => ({
    latDeg: random.uniform(-90, 90),
    lonDeg: random.uniform(-180, 180),
  })),
];

const inRadians = ({ latDeg, lonDeg }: GeoPoint, height = 0) => ({
  latitude: latDeg * RAD_PER_DEG,
  longitude: lonDeg * RAD_PER_DEG,
  height,
});

describe("against satellite.js", () => {
  it("places points on WGS84 to a millimetre", () => {
    for (const place of PLACES) {
      const { x, y, z } = geodeticToEcf(inRadians(place, 550));
      expect(distanceKm(toEcefKm(place, 550), [x, y, z])).toBeLessThan(MILLIMETRE_KM);
    }
  });

  it("gives the same look angles", () => {
    for (const place of PLACES) {
      const [x, y, z] = toEcefKm(
        offsetPoint(place, random.uniform(-3000, 3000), random.uniform(-3000, 3000)),
        550,
      );
      const theirs = ecfToLookAngles(inRadians(place), { x, y, z });
      const ours = lookAngles(place, [x, y, z]);
      expect(Math.abs(ours.elevationDeg - theirs.elevation / RAD_PER_DEG)).toBeLessThan(ANGLE_TOLERANCE_DEG);
      expect(Math.abs(ours.azimuthDeg - theirs.azimuth / RAD_PER_DEG)).toBeLessThan(ANGLE_TOLERANCE_DEG);
      expect(Math.abs(ours.rangeKm - theirs.rangeSat)).toBeLessThan(MILLIMETRE_KM);
      expect(sinElevation(toEcefKm(place), upVector(place), [x, y, z])).toBeCloseTo(
        Math.sin(theirs.elevation),
        8,
      );
    }
  });
});

describe("invariants, at the poles and the antimeridian too", () => {
  it.each([0, 550, 35_786])("inverts toEcefKm at a height of %d km", (heightKm) => {
    for (const place of PLACES) {
      const back = toGeodetic(toEcefKm(place, heightKm));
      expect(groundDistanceKm(back, place)).toBeLessThan(MILLIMETRE_KM);
      expect(Math.abs(back.altitudeKm - heightKm)).toBeLessThan(MILLIMETRE_KM);
    }
  });

  it("offsets a point by the distance asked for", () => {
    for (const place of PLACES) {
      expect(Math.abs(groundDistanceKm(place, offsetPoint(place, 300, -400)) - 500)).toBeLessThan(
        MILLIMETRE_KM,
      );
    }
  });

  it("knows a degree across the antimeridian, and the way from pole to pole", () => {
    expect(groundDistanceKm({ latDeg: 0, lonDeg: 179.5 }, { latDeg: 0, lonDeg: -179.5 })).toBeCloseTo(
      111.195,
      3,
    );
    expect(groundDistanceKm(PLACES[0], PLACES[1])).toBeCloseTo(Math.PI * 6371, 3);
    expect(offsetPoint({ latDeg: 0, lonDeg: 179.5 }, 111.195, 0).lonDeg).toBeCloseTo(-179.5, 4);
    expect(offsetPoint({ latDeg: 10, lonDeg: 0 }, 0, 111.195).latDeg).toBeCloseTo(11, 4);
  });

  it.each([0, 25, 60])(
    "puts the footprint's edge at an elevation of %d° and at the slant range",
    (elevationDeg) => {
      const angleRad = footprintRadiusKm(600, elevationDeg) / EARTH_RADIUS_KM;
      const edgeKm: Vec3 = [EARTH_RADIUS_KM * Math.cos(angleRad), EARTH_RADIUS_KM * Math.sin(angleRad), 0];
      const satelliteKm: Vec3 = [EARTH_RADIUS_KM + 600, 0, 0];
      expect(acosDeg(cosAngleAt(edgeKm, [0, 0, 0], satelliteKm))).toBeCloseTo(90 + elevationDeg, 8);
      expect(slantRangeKm(600, elevationDeg)).toBeCloseTo(distanceKm(edgeKm, satelliteKm), 8);
    },
  );
});
