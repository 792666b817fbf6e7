import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchChromium } from "../scripts/browser.js";
import type { Ended } from "./beamgym.fixture.js";

export const WIDE = { width: 1400, height: 900 };
const NARROW = { width: 360, height: 740 };

/** Names that are markup to a browser, or formulas to a spreadsheet. */
export const ODD_NAMES = ["</script><img src=x class=odd>", "=1+1<b class=odd>&amp;"];
export const ODD_PLACES = `name,lat,lon\n${ODD_NAMES[0]},54,8\n${ODD_NAMES[1]},53,10\n`;

/** The path that a successful command printed after `label`. */
export function printedPath({ code, stderr, stdout }: Ended, label: string, cwd: string): string {
  expect(code, stderr).toBe(0);
  return resolve(cwd, new RegExp(`^${label}: (.+)$`, "m").exec(stdout + stderr)![1]);
}

/** Gives a function that opens a file. A console error, or a request for anything else, fails the test. */
export function useChromium(): (path: string) => Promise<Page> {
  let browser: Browser;
  let page: Page;
  let opened = "";
  const faults: string[] = [];
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "request",
      (request) =>
        request.url() === opened || request.url().startsWith("blob:") || faults.push(request.url()),
    );
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser?.close());
  return async (path) => {
    opened = pathToFileURL(path).href;
    await page.setViewportSize(NARROW);
    await page.goto(opened);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(NARROW.width);
    await page.setViewportSize(WIDE);
    await page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    expect(await page.locator(".odd").count()).toBe(0);
    expect(await page.locator("main").innerText()).not.toMatch(/NaN|undefined|\[object/);
    return page;
  };
}
