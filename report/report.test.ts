import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { allowedLevelDbwM2, article22Limit } from "../env/physics/article22.js";
import { markup } from "../env/render/markup.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { comparisonCell } from "./cells.js";
import { chartGrid } from "./chart.js";
import { epfdPlots, runningShares } from "./distributions.js";
import { renderPage } from "./page.js";
import { removeReport, saveReport } from "./save.js";

test("running shares agree with counting, however many bins are thinned away", () => {
  const values = [...Array(1000).keys()];
  const counts = values.map((value) => (value * 7) % 5);
  const samples = values.flatMap((value) => Array(counts[value]).fill(value));
  for (const from of ["least", "greatest"] as const) {
    const points = runningShares("a", { values, counts }, samples.length, from);
    expect(points.length).toBeLessThan(200);
    expect(points.at(-1)?.y).toBe(100);
    for (const { x, y } of points) {
      const counted = samples.filter((sample) => (from === "least" ? sample <= x : sample >= x)).length;
      expect(y).toBeCloseTo((100 * counted) / samples.length);
    }
  }
});

test("the sites nearest their limit are drawn, against that limit's curve", () => {
  const { points: limit, name: limitName, referenceBandwidthHz } = article22Limit(12e9, 0.6)!;
  const epfd = [...Array(8).keys()].map((index) => ({
    site: `site ${index}`,
    ...{ limit, limitName, referenceBandwidthHz, slots: 10_000 },
    levelsDbwM2: { values: [-190 + index], counts: [2500] },
  }));
  const { plots, sitesLeftOut } = epfdPlots([{ agent: "a", distributions: { epfd } } as any]);
  expect([plots[0].title, sitesLeftOut]).toEqual(["EPFD at site 7", 2]);
  const [measured, ...curve] = plots[0].points;
  expect(measured).toEqual({ series: "a", x: -183, y: 25 });
  expect(curve.length).toBeGreaterThan(3);
  for (const { x, y } of curve) expect(x).toBeCloseTo(allowedLevelDbwM2(limit, y));
});

test.each([
  [-2, -1, "lower", 10, "better"],
  [-2, -1, "higher", 10, "worse"],
  [1, 2, "higher", 10, "better"],
  [-1, 2, "higher", 10, undefined],
  [1, 2, "higher", 2, undefined],
] as const)(
  "a difference of %d to %d, where %s is better, over %d episodes is %s",
  (low, high, better, episodes, verdict) => {
    const comparison = { agent: "b", metrics: { m: { absolute: { mean: low, low, high }, relative: null } } };
    const { text } = markup`${comparisonCell(comparison, { name: "m", label: "m", better }, episodes)}`;
    expect(/better|worse/.exec(text)?.[0]).toBe(verdict);
  },
);

test("an old report takes its own charts with it, and no file of the user's", () => {
  const folder = temporaryFolder();
  const charts = [{ id: "old", title: "Old", svg: "<svg/>", rows: [{ x: 1 }] }];
  saveReport(folder, {
    html: renderPage({ kind: "", title: "", summary: "", body: chartGrid(charts) }),
    charts,
  });
  writeFileSync(join(folder, "report-charts", "mine.svg"), "");
  expect(readdirSync(join(folder, "report-charts"))).toEqual(["mine.svg", "old.csv", "old.svg"]);
  removeReport(folder);
  expect(readdirSync(folder, { recursive: true })).toEqual([
    "report-charts",
    join("report-charts", "mine.svg"),
  ]);
});
