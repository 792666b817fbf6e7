import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { claimBuilder, exactly } from "../eval/reproduce/claims.js";
import { addToRecord, emptyRecord } from "../eval/reproduce/run.js";
import { level } from "../eval/reproduce/verdict.js";
import { reproductionReport } from "../report/reproduction.js";
import { saveReport } from "../report/save.js";
import { writeLearningCurves } from "../report/training.js";
import { beamgym, documentOf } from "./beamgym.fixture.js";
import { ODD_NAMES, ODD_PLACES, printedPath, useChromium } from "./browser.fixture.js";

const open = useChromium();
const ODD_AGENT = "=<b>&.mjs";
const IDLE_AGENT = `export default ({ facts: { beams, channels } }) => ({
  act: () => ({ beamUser: Array(beams).fill(-1), powerW: Array(beams * channels).fill(0) }),
});`;

/** Opens a report, and checks that each chart on it has sound files. Gives their rows by the chart's id. */
async function openReport(path: string) {
  const page = await open(path);
  const ids = await page.locator("figure").evaluateAll((figures) => figures.map(({ id }) => id));
  const folder = join(dirname(path), "report-charts");
  expect(readdirSync(folder).sort()).toEqual(ids.flatMap((id) => [`${id}.csv`, `${id}.svg`]).sort());
  const rows: Record<string, Record<string, string>[]> = {};
  for (const id of ids) {
    const svg = readFileSync(join(folder, `${id}.svg`), "utf8");
    expect(XMLValidator.validate(svg)).toBe(true);
    expect(svg).not.toMatch(/NaN|<(img|b|script)[ >]/);
    if (id !== "positions") expect(await page.locator(`#${id} .role-axis-title`).count(), id).toBe(2);
    rows[id] = parse(readFileSync(join(folder, `${id}.csv`)), { columns: true });
    expect(rows[id].flatMap(Object.values).filter((cell) => /^[=+@]/.test(cell))).toEqual([]);
  }
  return { page, rows };
}

test("eval's report holds the results, with names as text, and goes when they are replaced", async () => {
  const cwd = temporaryFolder({ "odd.csv": ODD_PLACES, [ODD_AGENT]: IDLE_AGENT });
  const line = `eval --agents random,./${ODD_AGENT} --episodes 6 --steps 20 --workers 1 --at 54,9 --out run`;
  const ended = await beamgym(`${line} --set protectedSites.file=odd.csv --json`, cwd);
  const { results, command, packageVersion } = documentOf(ended);
  const path = printedPath(ended, "Report", cwd);
  const { page, rows } = await openReport(path);
  expect(Object.keys(rows).join(" ")).toBe(
    "headline paired-difference quality-against-time latency latency-tail backlog sinr spectral-efficiency epfd-1 epfd-2",
  );
  const means = results.map(({ metrics }: any) => metrics.latencyMs.mean);
  expect(rows.headline.map((row) => Number(row["Mean queueing delay (ms)"]))).toEqual(means);
  expect(Number(rows["paired-difference"][0]["Difference: Mean queueing delay (ms)"])).toBeCloseTo(
    means[1] - means[0],
  );
  const cells = await page.locator("tbody tr").nth(1).locator("td").allInnerTexts();
  expect(cells[0]).toBe(`./${ODD_AGENT} †`);
  expect(Number.parseFloat(cells[1])).toBeCloseTo(means[1], 1);
  expect(cells[2]).toContain("worse");
  const text = await page.innerText("main");
  for (const part of [command, packageVersion, "seeds 0 to 5", ...ODD_NAMES]) expect(text).toContain(part);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.click("#backlog a[download$=csv]"),
  ]);
  expect(parse(readFileSync(await download.path()), { columns: true })).toEqual(rows.backlog);

  expect((await beamgym(`${line} --overwrite --no-report`, cwd)).stdout).not.toContain("Report:");
  expect(existsSync(path)).toBe(false);
});

test("a sweep's report draws each metric over the swept setting", async () => {
  const sweep = {
    version: 1,
    agents: ["random"],
    episodes: 2,
    set: { steps: 10 },
    grid: { "traffic.loadMbps": [1e4, 4e4] },
  };
  const cwd = temporaryFolder({ "load.json": JSON.stringify(sweep) });
  const ended = await beamgym("sweep load.json --workers 1 --json", cwd);
  const { page, rows } = await openReport(printedPath(ended, "Report", cwd));
  expect(
    rows["latencyMs-1"].map((row) => [+row["Traffic load (Mbit/s)"], +row["Mean queueing delay (ms)"]]),
  ).toEqual(
    documentOf(ended).points.map(({ settings, evaluation }: any) => [
      settings["traffic.loadMbps"],
      evaluation.results[0].metrics.latencyMs.mean,
    ]),
  );
  expect(await page.locator("tbody tr").count()).toBe(2);
});

test("a plan's report draws every terminal inside its disc, and its command gives the same plan", async () => {
  const cwd = temporaryFolder({ "odd.csv": `${ODD_PLACES}east,60,179.9\nwest,60,-179.9\n` });
  const ended = await beamgym(
    "plan odd.csv --max-radius-km 300 --min-radius-km 200 --set slotMs=4 --json",
    cwd,
  );
  const { positions, pattern } = documentOf(ended);
  const { page, rows } = await openReport(printedPath(ended, "Report", cwd));
  expect(await page.locator(".discs path").count()).toBe(positions.length);
  expect(rows.pattern.reduce((sum, { slots }) => sum + +slots, 0)).toBe(pattern.flat().length);
  const terminals = await page.locator("#positions circle:has(title)").evaluateAll((dots) =>
    dots.map((dot) => {
      dot.scrollIntoView({ block: "center" });
      const { x, y, width } = dot.getBoundingClientRect();
      const disc = document
        .elementsFromPoint(x + width / 2, y + width / 2)
        .find((each) => each.closest(".discs"));
      return [...dot.textContent.split("\n"), disc?.textContent.split("\n")[0]];
    }),
  );
  expect(terminals.map(([name]) => name)).toEqual([...ODD_NAMES, "east", "west"]);
  for (const [, position, under] of terminals) expect(under).toBe(position);
  const command = await page.locator("pre").first().innerText();
  expect((await beamgym(`${command.replace("beamgym", "")} --json --no-report`, cwd)).stdout).toBe(
    ended.stdout,
  );
});

test("a reproduction's report gives each verdict, and marks the published values", async () => {
  const env = "BeamRevisit-v0";
  const points = ["A", "B"].flatMap((series, at) => [1, 2].map((x) => ({ series, x, y: x + at })));
  const figure = {
    title: "Delay",
    xLabel: "Load (W)",
    yLabel: "Delay (ms)",
    points,
    published: [{ series: "A", x: 2, y: 5 }],
  };
  const record = emptyRecord(env, true);
  addToRecord(record, { env, paper: "A paper" } as any, {
    method: "One seed.",
    claims: [2, 3].map((ms) => claimBuilder(env)("A is 2 ms", level(2, "ms"), exactly(ms))),
    figures: (["line", "bar"] as const).map((kind) => ({ ...figure, kind, id: kind })),
  });
  const { page, rows } = await openReport(saveReport(temporaryFolder(), await reproductionReport(record)));
  expect(await page.locator(".badge").allInnerTexts()).toEqual(["reproduced", "contradicted"]);
  expect(rows[`${env}-line`].at(-1)).toMatchObject({ source: "published", "Delay (ms)": "5" });
  expect(await page.locator(`#${env}-bar .mark-symbol.role-mark path`).count()).toBe(1);
});

test("the training page sets the curve against the heuristics, and reloads only while the run lasts", async () => {
  const path = join(temporaryFolder(), "curves.html");
  for (const finished of [false, true]) {
    await writeLearningCurves(path, {
      title: ODD_NAMES[0],
      command: "beamgym train",
      metricLabel: "Mean latency (ms)",
      curve: [9, 5, 3].map((validation, iteration) => ({ iteration, validation })),
      levels: [{ agent: "greedy", value: 4 }],
      series: [{ label: "Loss", points: [1, 2].map((iteration) => ({ iteration, value: 1 / iteration })) }],
      imitationIterations: 1,
      finished,
    });
    const page = await open(path);
    expect(await page.locator("#validation .mark-line.role-mark path").count()).toBe(3);
    expect(await page.locator("meta[http-equiv=refresh]").count()).toBe(finished ? 0 : 1);
  }
});
