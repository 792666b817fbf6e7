import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { afterAll, expect, test } from "vitest";
import { Random } from "../env/core/random.js";
import { groundDistanceKm } from "../env/physics/geometry.js";
import { drawInDisc } from "../env/scenario/layouts.js";
import { hasShared, sharedPath } from "../shared.fixture.js";
import { expectSoundPlan } from "../tools/plan/plan.fixture.js";

const local = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const CITIES = sharedPath("data/ground/cities-natural-earth.csv");
const cities = (parse(hasShared ? readFileSync(CITIES) : "", { columns: true }) as Record<string, string>[])
  .map(({ lat, lon, population }, row) => [row, { latDeg: +lat, lonDeg: +lon, people: +population }] as const)
  .filter(([, { people }]) => people > 0);
const cwd = mkdtempSync(join(tmpdir(), "plan-"));
afterAll(() => rmSync(cwd, { recursive: true }));

function plan(file: string, flags: string) {
  const args = [local("../dist/cli/main.js"), "plan", file, ...flags.split(" ")];
  return spawnSync(process.execPath, args, { encoding: "utf8", cwd, maxBuffer: 2 ** 28 });
}

test.skipIf(!hasShared)("exact proves 16 positions for the 101 places about Lake Victoria", () => {
  const result = JSON.parse(
    plan(CITIES, "--at 0,32 --max-radius-km 100 --beams 4 --solver exact --json").stdout,
  );
  const inside = cities.filter(([, city]) => groundDistanceKm(city, { latDeg: 0, lonDeg: 32 }) <= 500);
  expect(inside).toHaveLength(101);
  expectSoundPlan(result, new Map(inside), 100, 4);
  expect(result.proof.positions).toEqual({ found: 16, lowerBound: 16, gap: 0 });
});

test.skipIf(!hasShared)("density plans for the whole world's cities", () => {
  expectSoundPlan(
    JSON.parse(plan(CITIES, "--max-radius-km 150 --beams 16 --json").stdout),
    new Map(cities),
    150,
    16,
  );
});

test("density plans for 10,000 terminals across the antimeridian", () => {
  const random = new Random(0, "many");
  const points = Array.from({ length: 10_000 }, () =>
    drawInDisc({ latDeg: 70, lonDeg: 180, radiusKm: 900 }, random),
  );
  writeFileSync(
    join(cwd, "many.csv"),
    `lat,lon\n${points.map((at) => `${at.latDeg},${at.lonDeg}\n`).join("")}`,
  );
  expectSoundPlan(JSON.parse(plan("many.csv", "--json").stdout), new Map(points.entries()), 100, 4);
});

test.skipIf(!hasShared)("--format prints what --out saves, and a second run does not overwrite it", () => {
  const { stdout } = plan(CITIES, "--at 0,32 --format csv --out saved");
  expect(stdout).toBe(readFileSync(join(cwd, "saved/plan.csv"), "utf8"));
  expect(plan(CITIES, "--at 0,32 --out saved")).toMatchObject({ status: 2, stdout: "" });
});

test.skipIf(!hasShared).each([
  ["absent.csv", "--json", "no such file"],
  [CITIES, "--solver densty", 'Did you mean "density"'],
  [CITIES, "--beams 0", "--beams"],
  [CITIES, "--at -50,-130", "The nearest is"],
  [CITIES, "--demand-mbit 10000", "beam-slots"],
])("%s %s exits with 2", (file, flags, message) => {
  expect(plan(file, flags)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
