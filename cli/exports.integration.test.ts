import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { make } from "../env/make.js";
import { h3 } from "../env/scenario/places/h3.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { renderReplay } from "../report/replay/page.js";
import { recordEpisode } from "../report/replay/record.js";
import { makeReplay } from "../report/replay/replay.js";
import { beamgym, documentOf } from "./beamgym.fixture.js";
import { useChromium } from "./browser.fixture.js";

const open = useChromium();

/** 547 cells astride the antimeridian, under a shell that is small enough to be quick. */
function fiji(): string {
  const cells = h3().gridDisk(h3().latLngToCell(-17, 180, 5), 13);
  const folder = temporaryFolder({
    "cells.csv": `h3,weight\n${cells.map((cell, at) => `${cell},${1 + (at % 7)}\n`).join("")}`,
  });
  const scenario = {
    env: "BeamConstellation-v0",
    steps: 4,
    users: { file: "cells.csv" },
    traffic: { loadMbps: 100_000 },
    constellation: { shells: [{ planes: 24, satellitesPerPlane: 24, altitudeKm: 1200, inclinationDeg: 50 }] },
  };
  writeFileSync(join(folder, "fiji.json"), JSON.stringify(scenario));
  return folder;
}

test("an evaluation's maps, curves and GeoJSON agree with its table", async () => {
  const cwd = fiji();
  const line =
    "eval --scenario fiji.json --agents highest,least-loaded --episodes 2 --workers 1 --out out --json";
  const { results } = documentOf(await beamgym(line, cwd));
  const read = (name: string) => readFileSync(join(cwd, "out", name), "utf8");
  const { features } = JSON.parse(read("ground.geojson"));
  expect(features.some(({ geometry }: any) => geometry.type === "MultiPolygon")).toBe(true);
  const curve = parse(read("report-charts/load-over-time.csv"), { from_line: 2 }) as string[][];
  for (const { agent, metrics } of results) {
    const cells = features.filter(({ properties }: any) => properties.agent === agent);
    expect(cells).toHaveLength(547);
    const mappedMbps = cells.reduce((sum: number, { properties }: any) => sum + properties.throughputMbps, 0);
    expect(mappedMbps / metrics.throughputMbps.mean).toBeCloseTo(1, 6);
    const curveGbps = curve
      .filter(([series]) => series === agent)
      .reduce((sum, row) => sum + Number(row[2]) / 4, 0);
    expect((1000 * curveGbps) / metrics.throughputMbps.mean).toBeCloseTo(1, 6);
  }
  const page = await open(join(cwd, "out/report.html"));
  expect(await page.locator(".places > path").count()).toBe(4 * 547);
  for (const id of ["served-share-by-place", "sinr-by-place", "load-over-time", "handovers-over-time"])
    expect(await page.locator(`#${id} svg`).isVisible(), id).toBe(true);
});

test("time-plan prints what it saves, and does not overwrite it", async () => {
  const cwd = fiji();
  const line = "time-plan --scenario fiji.json --agent highest --out out --json";
  const { stdout } = await beamgym(line, cwd);
  expect(stdout).toBe(readFileSync(join(cwd, "out/time-plan.json"), "utf8"));
  expect(JSON.parse(stdout).dwells.length).toBeGreaterThan(100);
  expect(await beamgym(line, cwd)).toMatchObject({ code: 2, stderr: expect.stringContaining("--overwrite") });
});

test("a packed replay of the constellation opens, plays, and tells each cell's load", async () => {
  const cwd = fiji();
  const choice = { env: "BeamConstellation-v0", scenario: join(cwd, "fiji.json") };
  const replay = await makeReplay({ ...choice, agents: ["highest"], seed: 0 });
  const env = make(choice.env, { scenario: choice.scenario });
  const packed = await recordEpisode(env, ["highest"], 0, replay.embedded.text.length - 1);
  expect(packed).toMatchObject({ data: { stride: 1 }, embedded: { type: "application/gzip" } });
  writeFileSync(join(cwd, "replay.html"), renderReplay({ ...replay, ...packed }));
  const page = await open(join(cwd, "replay.html"));
  await page.locator("#clock", { hasText: "Step 1 " }).waitFor();
  await page.click("#play");
  await page.locator("#clock", { hasText: "Step 4 " }).waitFor();
  const [{ name, offeredMbps }] = env.frame().ground;
  const tip = await page.locator(`.map [data-tip^="${name}"]`).getAttribute("data-tip");
  expect(Number(/Offered: (\S+)/.exec(tip!)![1]) / offeredMbps!).toBeCloseTo(1, 2);
});
