import { json2satrec } from "satellite.js";
import { describe, expect, it } from "vitest";
import { Random } from "../core/random.js";
import { positionEcefKm, type Satellite, WALKER_EPOCH_MS, walkerSatellites } from "./constellation.js";
import { type GeoPoint, lookAngles, offsetPoint, toGeodetic, type Vec3 } from "./geometry.js";
import { remainingServiceMs, Sky } from "./sky.js";

const SERVICE_TOLERANCE_MS = 100;

function scattered(
  count: number,
  revolutionsPerDay: number,
  eccentricity: number,
  inclinationDeg: number,
): Satellite[] {
  const random = new Random(revolutionsPerDay, "orbits");
  return Array.from({ length: count }, (_, id) => ({
    id,
    name: "",
    record: json2satrec({
      OBJECT_NAME: "",
      OBJECT_ID: "",
      NORAD_CAT_ID: id,
      ELEMENT_SET_NO: 1,
      EPOCH: new Date(WALKER_EPOCH_MS).toISOString(),
      MEAN_MOTION: revolutionsPerDay,
      ECCENTRICITY: eccentricity,
      INCLINATION: inclinationDeg,
      RA_OF_ASC_NODE: random.uniform(0, 360),
      ARG_OF_PERICENTER: random.uniform(0, 360),
      MEAN_ANOMALY: random.uniform(0, 360),
      BSTAR: 1e-4,
      MEAN_MOTION_DOT: 0,
      MEAN_MOTION_DDOT: 0,
    }),
  }));
}

const LOW = scattered(40, 15.05, 0.0001, 53);
const GEOSTATIONARY = scattered(10, 1.0027, 0.0002, 0.05);
const MIXED = [
  ...LOW,
  ...scattered(30, 15.8, 0.001, 97),
  ...scattered(10, 14, 0.001, 142),
  ...scattered(15, 11, 0.17, 80),
  ...scattered(15, 2.006, 0.72, 63.4),
  ...GEOSTATIONARY,
];

function elevationDeg(satellite: Satellite, place: GeoPoint, timeMs: number) {
  return lookAngles(place, positionEcefKm(satellite, timeMs) as Vec3).elevationDeg;
}

describe("Sky.near", () => {
  it.each([
    [{ latDeg: 45, lonDeg: 10 }, 300, 25],
    [{ latDeg: 90, lonDeg: 0 }, 1000, 0],
    [{ latDeg: -5, lonDeg: 180 }, 0, 10],
  ])(
    "misses nothing that brute force sees from %o, whatever was asked before",
    (centre, radiusKm, floorDeg) => {
      const random = new Random(radiusKm, "times");
      const timesMs = Array.from({ length: 100 }, (_, index) => WALKER_EPOCH_MS + index * 120_000);
      const rim = Array.from({ length: 6 }, (_, i) =>
        offsetPoint(centre, radiusKm * Math.cos(i), radiusKm * Math.sin(i)),
      );
      const sky = new Sky(MIXED, centre, radiusKm, floorDeg);
      const fresh = new Map(
        timesMs.map((timeMs) => [timeMs, new Sky(MIXED, centre, radiusKm, floorDeg).near(timeMs)]),
      );
      const indices = (found: { index: number }[] = []) => found.map(({ index }) => index);
      for (const timeMs of [...timesMs, ...random.shuffle([...timesMs])]) {
        expect(indices(sky.near(timeMs))).toEqual(indices(fresh.get(timeMs)));
      }
      let sightings = 0;
      for (const timeMs of timesMs) {
        const seen = [...MIXED.keys()].filter((index) => {
          const position = positionEcefKm(MIXED[index], timeMs) as Vec3;
          return [centre, ...rim].some((place) => lookAngles(place, position).elevationDeg >= floorDeg);
        });
        sightings += seen.length;
        expect(indices(fresh.get(timeMs))).toEqual(expect.arrayContaining(seen));
      }
      expect(sightings).toBeGreaterThan(100);
    },
  );

  it("leaves far satellites alone from one second to the next", () => {
    const shell = walkerSatellites({
      planes: 20,
      satellitesPerPlane: 20,
      altitudeKm: 550,
      inclinationDeg: 53,
      phasing: 1,
      pattern: "delta",
    });
    const sky = new Sky(shell, { latDeg: 45, lonDeg: 10 }, 300, 25);
    for (let second = 0; second < 100; second++) sky.near(WALKER_EPOCH_MS + 1000 * second);
    expect(sky.propagations).toBeLessThan(0.05 * 100 * shell.length);
  });
});

describe("remainingServiceMs", () => {
  const beneath = (satellite: Satellite) => toGeodetic(positionEcefKm(satellite, WALKER_EPOCH_MS) as Vec3);

  it("ends when a scan sees the satellite set", () => {
    for (const satellite of LOW.slice(0, 5)) {
      const place = offsetPoint(beneath(satellite), 300, -200);
      let setMs = 0;
      while (elevationDeg(satellite, place, WALKER_EPOCH_MS + setMs) >= 25) setMs += 20;
      const earlyMs = setMs - remainingServiceMs(satellite, place, WALKER_EPOCH_MS, 25);
      expect(setMs).toBeGreaterThan(30_000);
      expect(earlyMs).toBeGreaterThan(0);
      expect(earlyMs).toBeLessThan(SERVICE_TOLERANCE_MS);
    }
  });

  it("is 0 below the floor, and an hour for a geostationary satellite", () => {
    expect(remainingServiceMs(LOW[0], offsetPoint(beneath(LOW[0]), 3000, 0), WALKER_EPOCH_MS, 25)).toBe(0);
    expect(remainingServiceMs(GEOSTATIONARY[0], beneath(GEOSTATIONARY[0]), WALKER_EPOCH_MS, 25)).toBe(
      3_600_000,
    );
  });
});
