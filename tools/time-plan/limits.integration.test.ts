// Reads an exported plan back, and checks it with satellite.js and formulas of its own.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { eciToEcf, geodeticToEcf, gstime, sgp4 } from "satellite.js";
import { afterAll, expect, test } from "vitest";
import { loadOrbits } from "../../env/scenario/orbits.js";
import { saveTimePlan } from "./files.js";
import { makeTimePlan } from "./time-plan.js";

const folder = mkdtempSync(join(tmpdir(), "time-plan-"));
afterAll(() => rmSync(folder, { recursive: true }));

const RAD = Math.PI / 180;
const minus = (a, b) => ({ x: a.x - b.x, y: a.y - b.y, z: a.z - b.z });
const dot = (a, b) => a.x * b.x + a.y * b.y + a.z * b.z;
const length = (a) => Math.sqrt(dot(a, a));
const cosine = (a, b) => dot(a, b) / length(a) / length(b);

/** Every quarter of a degree of the arc that is above the horizon, as seen from the cell. */
function siteOf({ latDeg, lonDeg }) {
  const [lat, lon] = [latDeg * RAD, lonDeg * RAD];
  const at = geodeticToEcf({ latitude: lat, longitude: lon, height: 0 });
  const up = { x: Math.cos(lat) * Math.cos(lon), y: Math.cos(lat) * Math.sin(lon), z: Math.sin(lat) };
  const arc = Array.from({ length: 1440 }, (_, step) =>
    minus({ x: 42_164.17 * Math.cos((step * RAD) / 4), y: 42_164.17 * Math.sin((step * RAD) / 4), z: 0 }, at),
  )
    .filter((line) => dot(line, up) > 0)
    .map((line) => ({ x: line.x / length(line), y: line.y / length(line), z: line.z / length(line) }));
  return { at, up, arc };
}

/** The highest sum of a figure over the dwells that are lit at one instant, in any group. */
function peak(rows: any[], groupOf: (row) => unknown, figureOf: (row) => number): number {
  const groups = new Map<unknown, [number, number][]>();
  for (const row of rows) {
    if (!groups.has(groupOf(row))) groups.set(groupOf(row), []);
    groups.get(groupOf(row)).push([row.startUs, figureOf(row)], [row.startUs + row.dwellUs, -figureOf(row)]);
  }
  let most = 0;
  for (const changes of groups.values()) {
    let sum = 0;
    for (const [, change] of changes.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
      sum += change;
      most = Math.max(most, sum);
    }
  }
  return most;
}

/** Limits that all bind, on a coast from which the arc is high. */
const TIGHT = {
  "users.country": "PT",
  "area.centre": { latDeg: 38.7, lonDeg: -9 },
  "area.radiusKm": 90,
  "neighbours.load": 0,
  "traffic.loadMbps": 300_000,
  payload: { totalPowerW: 2, feederMbps: 2500, minDwellMs: 400, guardMs: 20, maxEirpDensityDbwPerMhz: 8 },
};

test.each([
  ["local-search", TIGHT],
  ["random", TIGHT],
  ["gnn", { "users.country": "IE", "traffic.loadMbps": null }],
])("every dwell of %s's plan is within every limit, from its start to its end", async (agent, set) => {
  const plan = await makeTimePlan({ env: "BeamConstellation-v1", set: { ...set, steps: 3 }, agent, seed: 1 });
  saveTimePlan(plan, { out: folder, overwrite: true });
  const { scenario, startUtc, metrics, violations, cells } = JSON.parse(
    readFileSync(join(folder, "time-plan.json"), "utf8"),
  );
  const rows: any[] = parse(readFileSync(join(folder, "time-plan.csv"), "utf8"), {
    columns: true,
    cast: (text, { column, header }) => (header || /Utc|Name/.test(`${column}`) ? text : Number(text)),
  });
  const { payload, stepMs } = scenario;
  expect(rows.length).toBeGreaterThan(200);
  expect(violations > 0).toBe(agent === "random");

  const records = new Map(
    loadOrbits(scenario.constellation, null).satellites.map(({ id, record }) => [id, record]),
  );
  const sites = cells.map(siteOf);
  let [elevationDeg, arcDeg] = [90, 180];
  for (const row of rows) {
    const { at, up, arc } = sites[row.cell];
    const record = records.get(row.satellite);
    const looks = Math.ceil(row.dwellUs / 1e6);
    row.neededW = 0;
    for (let look = 0; look <= looks; look++) {
      const day =
        (Date.parse(startUtc) + (row.startUs + (look * row.dwellUs) / looks) / 1000) / 864e5 + 2_440_587.5;
      const satellite = eciToEcf(sgp4(record, (day - record.jdsatepoch) * 1440).position, gstime(day));
      const line = minus(satellite, at);
      elevationDeg = Math.min(elevationDeg, Math.asin(cosine(line, up)) / RAD);
      arcDeg = Math.min(
        arcDeg,
        Math.acos(arc.reduce((most, point) => Math.max(most, dot(point, line)), -1e9) / length(line)) / RAD,
      );
      const gainDbi =
        scenario.satelliteAntenna.peakGainDbi +
        10 * payload.scanExponent * Math.log10(cosine(line, satellite));
      const wantedDbwPerMhz = payload.fluxDbwM2 + 10 * Math.log10(250 * 4 * Math.PI * 1e6 * dot(line, line));
      const neededDbw = Math.min(wantedDbwPerMhz, payload.maxEirpDensityDbwPerMhz) - gainDbi;
      row.neededW = Math.max(row.neededW, payload.channelWidthMhz * 10 ** (neededDbw / 10));
    }
  }
  expect(elevationDeg).toBeGreaterThanOrEqual(25 - 1e-3);
  expect(arcDeg).toBeGreaterThanOrEqual(18 - 1e-3);
  // The plan's power is the budget's, less any back-off. Over a whole step, a beam needs up to a third more or less.
  const powerRatios = rows.map((row) => row.powerW / row.neededW).sort((a, b) => a - b);
  expect(powerRatios.at(-1)).toBeLessThan(1.4);
  expect(powerRatios[rows.length >> 1]).toBeGreaterThan(0.8);

  const powerW = peak(
    rows,
    (row) => row.satellite,
    (row) => row.powerW,
  );
  const feederMbps = peak(
    rows,
    (row) => row.satellite,
    (row) => row.rateMbps,
  );
  expect(powerW).toBeLessThanOrEqual(payload.totalPowerW);
  expect(feederMbps).toBeLessThanOrEqual(payload.feederMbps);
  if (set === TIGHT) expect(powerW / payload.totalPowerW).toBeGreaterThan(0.99);
  if (agent === "local-search") expect(feederMbps / payload.feederMbps).toBeGreaterThan(0.99);
  const carriedMbit = rows.reduce((sum, row) => sum + (row.rateMbps * row.dwellUs) / 1e6, 0);
  expect(carriedMbit / ((3 * stepMs) / 1000) / metrics.throughputMbps).toBeCloseTo(1, 3);

  expect(Math.min(...rows.map((row) => row.dwellUs))).toBeGreaterThanOrEqual(1000 * payload.minDwellMs);
  const guardUs = 1000 * payload.guardMs;
  const guarded = rows.map((row) => ({
    ...row,
    startUs: row.startUs - guardUs,
    dwellUs: row.dwellUs + guardUs,
  }));
  expect(
    peak(
      guarded,
      (row) => `${row.satellite} ${row.beam}`,
      () => 1,
    ),
  ).toBe(1);
  expect(
    peak(
      rows,
      (row) => `${row.cell} ${row.channel}`,
      () => 1,
    ),
  ).toBe(1);
  expect(rows.filter((row) => Math.floor(row.beam / 2) !== row.channel)).toEqual([]);
  const serving = new Map<string, Set<number>>();
  for (const { cell, startUs, satellite } of rows) {
    const key = `${cell} ${Math.floor(startUs / 1000 / stepMs)}`;
    serving.set(key, (serving.get(key) ?? new Set()).add(satellite));
  }
  expect(Math.max(...[...serving.values()].map(({ size }) => size))).toBe(scenario.cells.maxSatellites);
});
