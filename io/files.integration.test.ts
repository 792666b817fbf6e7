import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gstime } from "satellite.js";
import { describe, expect, test } from "vitest";
import { host } from "../env/host.js";
import { positionEcefKm } from "../env/physics/constellation.js";
import { distanceKm, toGeodetic } from "../env/physics/geometry.js";
import { madeUp, written } from "../env/scenario/elements/elements.fixture.js";
import { loadElements } from "../env/scenario/orbits.js";
import { readPlaces, readSites } from "../env/scenario/places.js";
import { scratchFiles } from "../env/scenario/scenario.fixture.js";
import { listVisible } from "../env/scenario/visible.js";
import { hasShared, sharedPath } from "../shared.fixture.js";

const SHARED = sharedPath("");
const data = (path: string) => join(SHARED, "data", path);
const write = scratchFiles();

describe.skipIf(!hasShared)("downloaded catalogues", () => {
  const REFUSAL = "omm/celestrak-refusal-saved-as.json";
  const FILES: [path: string, format: string, count: number, first: string, epochDay: string][] = [
    ["elements/alpha5-spacetrack-2022.3le", "TLE", 278, "270000 TBA - TO BE ASSIGNED", "2022-01-21"],
    ["elements/geo-2026-05.tle", "TLE", 574, "19548 TDRS 3", "2026-05-30"],
    ["elements/iridium-next-2023-08.tle", "TLE", 80, "41917 IRIDIUM 106", "2023-08-09"],
    ["elements/kuiper-2026-06.3le", "TLE", 329, "63724 KUIPER-00008", "2026-06-10"],
    ["elements/oneweb-2026-05.tle", "TLE", 651, "44057 ONEWEB-0012", "2026-05-30"],
    ["elements/starlink-2023-07.tle", "TLE", 4428, "44713 STARLINK-1007", "2023-07-18"],
    ["elements/starlink-2026-05.tle", "TLE", 10_395, "44714 STARLINK-1008", "2026-05-30"],
    ["omm/celestrak-oneweb-2026-04.json", "OMM JSON", 651, "44057 ONEWEB-0012", "2026-04-01"],
    ["omm/celestrak-single.csv", "OMM CSV", 1, "5 VANGUARD 1", "2020-10-13"],
    ["omm/celestrak-single.json", "OMM JSON", 1, "5 VANGUARD 1", "2025-02-14"],
    ["omm/celestrak-single.xml", "OMM XML", 1, "5 VANGUARD 1", "2020-10-13"],
    ["omm/celestrak-starlink-2026-08.csv", "OMM CSV", 10_926, "44714 STARLINK-1008", "2026-08-18"],
    ["omm/orekit-example1.kvn", "OMM KVN", 1, "23581 GOES 9", "2007-03-05"],
    ["omm/orekit-example2.kvn", "OMM KVN", 1, "23581 GOES 9", "2007-03-05"],
    ["omm/orekit-with-units.xml", "OMM XML", 1, "23581 GOES-9", "2007-03-05"],
  ];

  test("all are covered here", () => {
    const found = ["elements", "omm"].flatMap((folder) =>
      readdirSync(data(folder)).map((file) => `${folder}/${file}`),
    );
    expect(found.sort()).toEqual([REFUSAL, ...FILES.map(([path]) => path)].sort());
  });

  test.each(FILES)("%s is read whole", (path, format, count, first, epochDay) => {
    const { satellites, skipped, timeMs } = loadElements(data(path), null);
    expect(host().readCatalogue(data(path)).format).toBe(format);
    expect([satellites.length, skipped]).toEqual([count, []]);
    expect(`${satellites[0].id} ${satellites[0].name}`).toBe(first);
    expect(new Date(timeMs).toISOString()).toContain(epochDay);
  });

  test("CelesTrak's refusal is refused as that", () => {
    expect(() => loadElements(data(REFUSAL), null)).toThrow(/CelesTrak's refusal.*GP data has not updated/);
  });

  test("six-digit catalogue numbers", () => {
    const { satellites } = loadElements(data("omm/celestrak-starlink-2026-08.csv"), null);
    expect(satellites.filter(({ id }) => id >= 100_000)).toHaveLength(176);
  });

  test.each([
    ["omm/celestrak-single.csv", "omm/celestrak-single.xml"],
    ["omm/orekit-example1.kvn", "omm/orekit-with-units.xml"],
  ])("%s and %s are one orbit", (...paths) => {
    const [a, b] = paths.map((path) => loadElements(data(path), null));
    expect(positionEcefKm(a.satellites[0], a.timeMs + 1e8)).toEqual(
      positionEcefKm(b.satellites[0], b.timeMs + 1e8),
    );
  });

  test("three-year-old elements lose their decayed satellites, and the rest stay near their orbits", () => {
    const { satellites, skipped, timeMs, notices } = loadElements(
      data("elements/starlink-2023-07.tle"),
      "2026-05-30T12:00:00Z",
    );
    expect(satellites.length + skipped.length).toBe(4428);
    expect(skipped.filter(({ cause }) => cause === "decayed").length).toBeGreaterThan(300);
    expect(satellites.length).toBeGreaterThan(3500);
    const altitudesKm = satellites.map(
      (satellite) => toGeodetic(positionEcefKm(satellite, timeMs)!).altitudeKm,
    );
    expect(Math.min(...altitudesKm)).toBeGreaterThan(100);
    const risesKm = satellites.map(({ record }, index) => altitudesKm[index] - 6378 * record.alta);
    expect(Math.max(...risesKm)).toBeLessThan(150);
    expect(notices.join()).toContain("stale");
  });
});

test.skipIf(!hasShared)("look angles match Skyfield to 0.02° and 0.2 km", () => {
  const { cases } = JSON.parse(readFileSync(join(SHARED, "reference/look-angles.json"), "utf8"));
  expect(cases.length).toBeGreaterThan(0);
  for (const reference of cases) {
    const { visible } = listVisible(
      data(reference.file),
      reference,
      reference.time,
      reference.minElevationDeg,
    );
    expect(visible.map(({ id }) => id)).toEqual(reference.visible.map(({ id }: any) => id));
    for (const [index, expected] of reference.visible.entries()) {
      expect(Math.abs(visible[index].elevationDeg - expected.elevationDeg)).toBeLessThan(0.02);
      expect(Math.abs(((visible[index].azimuthDeg - expected.azimuthDeg + 540) % 360) - 180)).toBeLessThan(
        0.02,
      );
      expect(Math.abs(visible[index].rangeKm - expected.rangeKm)).toBeLessThan(0.2);
    }
  }
});

test.skipIf(!hasShared)("the near-Earth cases of Vallado's SGP4 verification set match to a metre", () => {
  const nearEarth = host()
    .readCatalogue(data("sgp4/SGP4-VER.TLE"))
    .entries.filter(({ satellite }) => satellite.record.method === "n");
  expect(nearEarth.map(({ satellite }) => satellite.id)).toEqual([
    5, 6251, 22312, 28057, 28350, 28872, 29141, 29238, 88888,
  ]);
  const blocks = readFileSync(data("sgp4/tcppver.out"), "utf8").split(/^(?=\d+ xx)/m);
  for (const { satellite, epochMs } of nearEarth) {
    const lines = blocks
      .find((block) => block.startsWith(`${satellite.id} xx`))!
      .trim()
      .split("\n")
      .slice(1);
    expect(lines.length).toBeGreaterThan(5);
    for (const line of lines) {
      const [minutes, x, y, z] = line.trim().split(/\s+/).map(Number);
      const timeMs = epochMs + 60_000 * minutes;
      const turnRad = gstime(timeMs / 86_400_000 + 2_440_587.5);
      const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
      const errorKm = distanceKm(positionEcefKm(satellite, timeMs)!, [
        cos * x + sin * y,
        cos * y - sin * x,
        z,
      ]);
      expect(errorKm, `${satellite.id} after ${minutes} minutes`).toBeLessThan(0.001);
    }
  }
});

test.skipIf(!hasShared)("Natural Earth's cities and the radio observatories", () => {
  const { places, notices } = readPlaces(data("ground/cities-natural-earth.csv"));
  expect(places).toHaveLength(7343 - 9);
  expect(places[0]).toMatchObject({ name: "Tokyo", latDeg: 35.687, lonDeg: 139.7495, weight: 35_676_000 });
  expect(notices).toEqual([expect.stringContaining("9 rows with a weight of zero or less")]);
  expect(readSites(data("ground/radio-observatories.csv")).places).toHaveLength(21);
});

describe("limits", () => {
  test("50,000 satellites load", () => {
    const path = write(
      "many.tle",
      written(
        "TLE",
        Array.from({ length: 50_000 }, (_, index) => madeUp(index)),
      ),
    );
    expect(loadElements(path, null).satellites).toHaveLength(50_000);
  });

  test("counts past the limits are refused", () => {
    expect(() => loadElements(write("more.tle", written("TLE", [madeUp(0)]).repeat(200_001)), null)).toThrow(
      "limit of 200,000",
    );
    expect(() => readPlaces(write("more.csv", `lat,lon\n${"1,1\n".repeat(1_000_001)}`))).toThrow(
      "limit of 1,000,000 rows",
    );
  });
});
