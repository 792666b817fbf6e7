import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, describe, expect, test } from "vitest";
import { SCHEMES } from "../../agents/beam-placement/heuristics/schemes.js";
import { Random } from "../../env/core/random.js";
import { type GeoPoint, groundDistanceKm, lookAngles, toEcefKm } from "../../env/physics/geometry.js";
import { drawInDisc } from "../../env/scenario/layouts.js";
import { planFiles } from "./formats.js";
import { expectSoundPlan } from "./plan.fixture.js";
import { makePlan } from "./plan.js";

const folder = mkdtempSync(join(tmpdir(), "plan-"));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

function fileOf(text: string): string {
  const path = join(folder, `${files++}.csv`);
  writeFileSync(path, text);
  return path;
}

const csvOf = (points: GeoPoint[]) =>
  fileOf(`lat,lon\n${points.map((at) => `${at.latDeg},${at.lonDeg}\n`).join("")}`);
const random = new Random(0, "plan");
const about = (latDeg: number, lonDeg: number, count = 15) =>
  Array.from({ length: count }, () => drawInDisc({ latDeg, lonDeg, radiusKm: 200 }, random));

const LAYOUTS: Record<string, GeoPoint[]> = {
  "one terminal": [{ latDeg: 48, lonDeg: 11 }],
  duplicates: Array.from({ length: 9 }, (_, at) => ({ latDeg: 10 * (at % 2), lonDeg: 5 })),
  "a line": Array.from({ length: 20 }, (_, at) => ({ latDeg: at / 3, lonDeg: 5 })),
  "poles, antimeridian and antipodes": [
    ...[about(90, 0), about(-90, 0), about(0, 180), about(0, 0)].flat(),
    ...[-180, 0, 180].flatMap((lonDeg) => [-90, 0, 90].map((latDeg) => ({ latDeg, lonDeg }))),
  ],
};

describe.each([...Object.keys(SCHEMES), "gnn", "random"])("%s", (solver) => {
  test.each(Object.keys(LAYOUTS))("plans for %s", async (name) => {
    const plan = await makePlan({ file: csvOf(LAYOUTS[name]), solver, maxRadiusKm: 80, beams: 3 });
    expectSoundPlan(plan, new Map(LAYOUTS[name].entries()), 80, 3);
  });
});

test("rows keep their numbers when others are left out", async () => {
  const file = fileOf("lat,lon,weight\n50,50,1\n0,0,0\n0,0.1,1\n0,0.2,3\n");
  const plan = await makePlan({ file, at: { latDeg: 0, lonDeg: 0 }, demandMbit: 10 });
  expect(plan.positions).toMatchObject([{ users: [2, 3], demandMbit: 20 }]);
  expect(plan.terminals.map(({ demandMbit }) => demandMbit)).toEqual([5, 15]);
  expect(plan.notices).toHaveLength(2);
});

const HAWAII_TO_MAINE = [about(20, -157), about(37, -120), about(45, -69)].flat();

test.each(["density", "exact", "gnn"])(
  "%s gives each satellite only terminals that see it, and its own slots",
  async (solver) => {
    for (const time of [undefined, "2026-03-01T00:00Z"]) {
      const plan = await makePlan({ file: csvOf(HAWAII_TO_MAINE), solver, time, demandMbit: 2 });
      expectSoundPlan(plan, new Map(HAWAII_TO_MAINE.entries()), 100, 4);
      expect(plan.footprints.length).toBeGreaterThan(1);
      for (const { users, footprint, demandMbit } of plan.positions) {
        const satellite = plan.footprints[footprint];
        expect(demandMbit).toBeCloseTo(2 * users.length);
        for (const row of users) {
          const { elevationDeg } = lookAngles(
            HAWAII_TO_MAINE[row],
            toEcefKm(satellite, satellite.altitudeKm),
          );
          expect(elevationDeg).toBeGreaterThan(9.8);
        }
      }
      const owners = plan.footprints.flatMap(({ slots }, footprint) => new Array(slots).fill([footprint]));
      expect(plan.pattern.map((lit) => [...new Set(lit.map((at) => plan.positions[at].footprint))])).toEqual(
        owners,
      );
    }
  },
);

test("terminals that no satellite sees are unserved, and a file of only those is refused", async () => {
  const sky = {
    time: "2026-03-01T00:00Z",
    set: { "constellation.inclinationDeg": 30, "constellation.pattern": "delta" },
  };
  const plan = await makePlan({ file: fileOf("lat,lon,weight\n78,15,3\n10,15,1\n"), ...sky });
  expect(plan).toMatchObject({ unserved: [0], positions: [{ users: [1], demandMbit: 0.25 }] });
  expect(plan.terminals.map(({ position }) => position)).toEqual([null, 0]);
  expect(plan.notices.join()).toMatch(/for 1 terminal.*unserved/);
  await expect(makePlan({ file: fileOf("lat,lon\n78,15\n"), ...sky })).rejects.toThrow(/No satellite/);
});

test("the least radius gives way to a smaller greatest one, unless it was asked for", async () => {
  const file = csvOf(LAYOUTS["a line"]);
  expect((await makePlan({ file, maxRadiusKm: 5 })).positions).toHaveLength(20);
  await expect(makePlan({ file, maxRadiusKm: 5, minRadiusKm: 6 })).rejects.toThrow(/minRadiusKm/);
});

test("exact says how far from proven it stopped", async () => {
  const plan = await makePlan({
    file: csvOf(about(0, 0, 200)),
    solver: "exact",
    maxRadiusKm: 40,
    timeLimitS: 0,
  });
  expect(plan.proof?.positions.gap).toBeGreaterThan(0);
  expect(plan.notices.join()).toMatch(/at least \d+ are needed/);
});

test("no name starts a formula, and negative numbers stay numbers", async () => {
  const file = fileOf('name,lat,lon\n=1+1,-1,-1\n@A1,-1,-1\n"x;+2",-1,-1\n');
  const rows = parse(planFiles(await makePlan({ file }))["plan-terminals.csv"], { columns: true }) as any[];
  expect(rows.map(({ name }) => name)).toEqual(["'=1+1", "'@A1", "x;'+2"]);
  expect(rows[0].latDeg).toBe("-1");
});

test("GeoJSON outlines are closed and anticlockwise, and hold their own terminals but no far ones", async () => {
  const points = [about(90, 0, 30), about(-88.5, 40, 30), about(60, 180, 30), about(-20, 10)].flat();
  const { features } = JSON.parse(planFiles(await makePlan({ file: csvOf(points) }))["plan.geojson"]);
  const discs = features.filter(({ properties }: any) => properties.kind === "position");
  expect(discs.some(({ geometry }: any) => geometry.type === "MultiPolygon")).toBe(true);
  for (const { geometry, properties } of discs) {
    const rings: number[][][] =
      geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat();
    const edgesOf = (ring: number[][]) => ring.slice(1).map((to, at) => [...ring[at], ...to]);
    for (const ring of rings) {
      expect(ring.at(-1)).toEqual(ring[0]);
      expect(edgesOf(ring).reduce((area, [x, y, u, v]) => area + x * v - u * y, 0)).toBeGreaterThan(0);
    }
    points.forEach((point, row) => {
      const { latDeg: lat, lonDeg: lon } = point;
      const crossings = rings
        .flatMap(edgesOf)
        .filter(([x, y, u, v]) => y > lat !== v > lat && lon < x + ((u - x) * (lat - y)) / (v - y));
      if (properties.users.includes(row)) expect(crossings.length % 2).toBe(1);
      if (groundDistanceKm(point, properties) > 1.02 * properties.radiusKm)
        expect(crossings.length % 2).toBe(0);
    });
  }
});
