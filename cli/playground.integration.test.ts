import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { beamgym, DIST, documentOf, startBeamgym } from "./beamgym.fixture.js";
import { useChromium } from "./browser.fixture.js";

const open = useChromium();
const shipped = (folder: string) => readFileSync(join(DIST, "../checkpoints", folder, "gnn.json"), "utf8");
const reach = (page: Page, phase: string) => page.locator(`[data-phase=${phase}]`).waitFor();

test("the playground plays what its command evaluates, and takes changes, checkpoints and keys", async () => {
  const own = shipped("beam-frequency");
  const cwd = temporaryFolder({
    "own.json": own,
    "cut.json": own.slice(0, 300),
    "other.json": shipped("beam-hopping"),
  });
  expect(documentOf(await beamgym("playground --out a/live.html --json", cwd))).toEqual({
    page: "a/live.html",
  });
  expect(await beamgym("playground --out a/live.html", cwd)).toMatchObject({ code: 2 });
  const page = await open(join(cwd, "a/live.html"));
  page.setDefaultTimeout(120_000);

  // It starts by itself, and the keys pause, restart and step.
  await page.locator("#clock", { hasText: /^Step (?!1 )/ }).waitFor();
  for (const key of [" ", "r", "ArrowRight"]) {
    await page.keyboard.press(key);
    await reach(page, "ready");
  }
  expect(await page.innerText("#clock")).toMatch(/^Step 2 /);

  for (const [file, reason] of [
    ["cut.json", "not complete JSON"],
    ["other.json", "trained for BeamHopping-v0"],
  ]) {
    await page.setInputFiles("#checkpoint", join(cwd, file));
    await page.locator("#problem", { hasText: new RegExp(`^${file} was not loaded.*${reason}`) }).waitFor();
    expect(await page.innerText("#clock")).toMatch(/^Step 2 /);
  }
  await page.setInputFiles("#checkpoint", join(cwd, "own.json"));
  await page.locator("#command", { hasText: "./own.json" }).waitFor();

  // A search over 384 users takes long, and choosing again does not wait for it.
  await page.selectOption("#preset", "crowded");
  await page.locator(".agent").first().selectOption("tuned-search");
  await page.selectOption("#preset", "hotspots");
  await page.locator(".agent").first().selectOption("graph-gen");
  for (const [id, value] of Object.entries({
    steps: "6",
    load: "70000",
    beams: "12",
    error: "1.5",
    seed: "3",
  })) {
    await page.fill(`#${id}`, value);
    await page.locator(`#${id}`).blur();
  }
  await reach(page, "ready");

  const hotspot = page.getByRole("button", { name: "Hotspot 2" }).first();
  const map = page.locator(".panel .map").first();
  await hotspot.dragTo(page.locator(".panel").first(), { targetPosition: { x: 150, y: 120 }, force: true });
  await reach(page, "ready");
  await page.getByRole("button", { name: "Telescope" }).first().press("Shift+ArrowDown");
  await reach(page, "ready");
  // A third of the 77 clustered users now lie under the handle.
  const { x, y, width } = (await hotspot.boundingBox())!;
  const gaps = await map
    .locator(".ground circle")
    .evaluateAll(
      (dots, [atX, atY]) =>
        dots.map((dot) => dot.getBoundingClientRect()).map((box) => Math.hypot(box.x - atX, box.y - atY)),
      [x + width / 2, y + width / 2],
    );
  expect(gaps.filter((pixels) => pixels < 30).length).toBeGreaterThanOrEqual(25);

  await page.click("#play");
  await reach(page, "ended");
  const command = await page.innerText("#command");
  expect(command).toMatch(
    /loadMbps=70000 .*beams=12 .*errorDb=1.5 .*clusterOffsetsKm=\[null,\[.*offsetsKm=\[\[/,
  );
  const words = `${command.replaceAll("'", "")} --workers 1 --json --no-report`.split(" ").slice(1);
  const { results } = documentOf(await startBeamgym(words, cwd).ended);
  for (const [name, metric] of [
    ["latency", "latencyMs"],
    ["throughput", "throughputMbps"],
  ]) {
    const shown = await page.locator(`.${name}`).allInnerTexts();
    const ratios = shown.map(
      (text, side) => Number.parseFloat(text.replace(",", "")) / results[side].metrics[metric].mean,
    );
    expect(ratios).toEqual([expect.closeTo(1, 3), expect.closeTo(1, 3)]);
  }

  await page.fill("#seed", "-1");
  await page.locator("#seed").blur();
  await page.locator("#problem", { hasText: "Seed must be a whole number" }).waitFor();
  await page.setViewportSize({ width: 360, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
