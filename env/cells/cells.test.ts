import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { NONE } from "../core/none.js";
import { positionEcefKm, WALKER_EPOCH_MS, walkerSatellites } from "../physics/constellation.js";
import { groundDistanceKm, lookAngles } from "../physics/geometry.js";
import { loadCells } from "./cells.js";
import { cellFields } from "./fields.js";
import { Seats } from "./seats.js";

const SITE = { latDeg: 30, lonDeg: 110 };
const schema = z.strictObject(
  cellFields({ rows: 3, columns: 4, spacingKm: 50, seats: 12, minElevationDeg: 30, refreshMs: 5000 }),
);
const satellites = walkerSatellites({
  planes: 30,
  satellitesPerPlane: 30,
  altitudeKm: 700,
  inclinationDeg: 53,
  phasing: 1,
  pattern: "delta",
});

function seatsOver(settings: object) {
  const resolved = schema.parse(settings);
  const { cells } = loadCells(resolved, SITE);
  const seats = new Seats(cells, satellites, resolved.sky);
  seats.start(WALKER_EPOCH_MS);
  return { cells, seats };
}

test.each([SITE, { latDeg: 90, lonDeg: 0 }, { latDeg: -10, lonDeg: 180 }])(
  "an inner cell has six neighbours at the spacing, about %o",
  (centre) => {
    const { cells } = loadCells(schema.parse({ area: { centre } }), SITE);
    const distancesKm = cells.places.map((place) => groundDistanceKm(place, cells.places[5]));
    expect(distancesKm.filter((km) => Math.abs(km - 50) < 0.05)).toHaveLength(6);
    expect(distancesKm.filter((km) => km < 80)).toHaveLength(7);
  },
);

test("a file's rows in the area are the cells, and their weights share the load", () => {
  const folder = mkdtempSync(join(tmpdir(), "cells-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "cells.csv");
  writeFileSync(file, "name,lat,lon,weight\nA,30,110,1\nB,30.5,110,3\nFar,0,0,9\n");
  const { cells } = loadCells(schema.parse({ users: { file }, area: { centre: SITE } }), SITE);
  expect(cells.places.map(({ name }) => name)).toEqual(["A", "B"]);
  expect([...cells.shares!]).toEqual([0.25, 0.75]);
});

test("with seats to spare, they hold what a scan of every satellite sees, and none changes seat", () => {
  const { cells, seats } = seatsOver({});
  const seatById = new Map<number, number>();
  for (let elapsedMs = 0; elapsedMs < 400_000; elapsedMs += 40_000) {
    seats.advanceTo(elapsedMs);
    for (const satellite of satellites) {
      const elevationAfter = (cell: number, delayS: number) =>
        lookAngles(
          cells.places[cell],
          positionEcefKm(satellite, WALKER_EPOCH_MS + elapsedMs + 1000 * delayS)!,
        ).elevationDeg;
      const seat = seats.seatOf(satellite.id);
      if (elevationAfter(0, 0) < 10 && seat === NONE) continue;
      if (seat !== NONE) expect(seatById.get(satellite.id) ?? seat).toBe(seat);
      if (seat !== NONE) seatById.set(satellite.id, seat);
      for (let cell = 0; cell < cells.count; cell++) {
        const isUp = elevationAfter(cell, 0) >= 30;
        expect(seat !== NONE && seats.isVisible(cell, seat)).toBe(isUp);
        if (!isUp) continue;
        const at = cell * seats.count + seat;
        expect(seats.elevationDeg[at]).toBeCloseTo(elevationAfter(cell, 0), 3);
        expect(elevationAfter(cell, seats.remainingServiceS[at])).toBeCloseTo(30, 1);
      }
    }
  }
  expect(seatById.size).toBeGreaterThan(5);
});

test("with one seat, no cell goes without while one satellite could serve them all", () => {
  const [all, one] = [seatsOver({}).seats, seatsOver({ sky: { seats: 1 } }).seats];
  const seesAll = (seats: Seats, seat: number) =>
    Array.from({ length: 12 }).every((_, cell) => seats.isVisible(cell, seat));
  let checked = 0;
  for (let elapsedMs = 0; elapsedMs < 900_000; elapsedMs += 5000) {
    all.advanceTo(elapsedMs);
    one.advanceTo(elapsedMs);
    if (!Array.from(all.satelliteId).some((_, seat) => seesAll(all, seat))) continue;
    expect(seesAll(one, 0)).toBe(true);
    checked++;
  }
  expect(checked).toBeGreaterThan(100);
});

test("saved seats go on as the originals do", () => {
  const [first, second] = [1, 2].map(() => seatsOver({ sky: { seats: 2 } }).seats);
  for (let elapsedMs = 0; elapsedMs <= 600_000; elapsedMs += 5000) {
    first.advanceTo(elapsedMs);
    if (elapsedMs === 300_000) second.load(JSON.parse(JSON.stringify(first.save())));
    if (elapsedMs < 300_000) continue;
    second.advanceTo(elapsedMs);
    expect(second.save()).toEqual(first.save());
    expect(second.elevationDeg).toEqual(first.elevationDeg);
  }
});

test("in a coverage gap every seat is empty", () => {
  const { seats } = seatsOver({ area: { centre: { latDeg: 90, lonDeg: 0 } } });
  expect(seats.satelliteId.every((id) => id === NONE)).toBe(true);
  expect(seats.elevationDeg.every((deg) => deg === 0)).toBe(true);
});
