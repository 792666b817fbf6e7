import { expect, test } from "vitest";
import { definitionOf } from "../env/make.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { seriesColour } from "./colours.js";
import { scenarioHeading, scenarioTitle, settingLabel } from "./labels.js";
import { withoutFolders } from "./paths.js";
import { drawPlot } from "./plots.js";

test.each([
  ["traffic.loadMbps", "Traffic load (Mbit/s)"],
  ["users.count", "Number of users"],
  ["power.eirpDensityDbwPerMhz", "Power EIRP density (dBW/MHz)"],
])("%s is labelled %s", (path, label) => expect(settingLabel(path)).toBe(label));

test.each([
  [{}, "paper"],
  [{ steps: 5 }, "paper with steps=5"],
  [
    { "users.file": "/a b/cities.csv", "area.centre": { latDeg: -6.2, lonDeg: 106.8 } },
    "cities.csv around Jakarta (6.2°S 106.8°E)",
  ],
])("a run with %j is titled %s", (set, title) => {
  const env = "BeamRevisit-v0";
  const scenario = resolveScenario(definitionOf(env), "paper", set) as object;
  expect(scenarioTitle({ env, scenarioName: "paper", scenario })).toBe(`${env}, ${title}`);
});

test("notes lose their folders, and keep their units", () => {
  const text = "/my data/a.csv: 3 Mbit/s, as in /x/y/b.tle and C:\\z\\c.csv";
  expect(withoutFolders(text, { users: { file: "/my data/a.csv" } })).toBe(
    "a.csv: 3 Mbit/s, as in b.tle and c.csv",
  );
});

test("no two of 50 series share a colour", () => {
  expect(new Set(Array.from({ length: 50 }, (_, index) => seriesColour(index))).size).toBe(50);
});

test.each([[[0.68815577, 0.68815577]], [[-1.776e-15, 0]], [[3.0000001234, 3.0000001235]]])(
  "an axis over %j has round ticks",
  async (values) => {
    const points = values.map((y, x) => ({ series: "a", x, y }));
    const { svg } = await drawPlot({ id: "", title: "", xLabel: "x", yLabel: "y", kind: "line", points });
    const ticks = [...svg.matchAll(/>([−\d][^<]*)<\/text>/g)].map(([, text]) => text);
    expect(ticks.length).toBeGreaterThan(4);
    for (const tick of ticks) expect(tick).toMatch(/^\d(\.\d{1,2})?$/);
  },
);

test.each([
  ["britain", { "users.country": "IE", "traffic.loadMbps": null }, "Ireland, the defaults"],
  [
    "usa",
    { "users.country": "ie", "area.centre": null, "traffic.loadMbps": 9 },
    "Ireland, the defaults with traffic.loadMbps=9",
  ],
  ["oneweb", { "users.country": "SI" }, "Slovenia, scenario oneweb"],
  ["britain", {}, "scenario britain"],
])("%s with %j is headed %s", (scenarioName, set, heading) => {
  const env = "BeamConstellation-v1";
  const scenario = resolveScenario(definitionOf(env), scenarioName, set) as object;
  expect(scenarioHeading({ env, scenarioName, scenario })).toBe(`${env}, ${heading}`);
});
