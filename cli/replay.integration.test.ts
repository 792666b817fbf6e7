import { readFileSync, statSync } from "node:fs";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { makeAgent } from "../agents/registry.js";
import { make } from "../env/make.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { beamgym, documentOf } from "./beamgym.fixture.js";
import { ODD_NAMES, ODD_PLACES, printedPath, useChromium } from "./browser.fixture.js";

const open = useChromium();

async function openReplay(flags: string, files = {}) {
  const cwd = temporaryFolder(files);
  return open(printedPath(await beamgym(`replay ${flags}`, cwd), "Replay", cwd));
}

test.each([
  ["BeamFrequency-v0", "random", 200],
  ["BeamHopping-v0", "lyapunov", 4],
  ["BeamRevisit-v0", "greedy", 60],
  ["BeamDirection-v0", "greedy", 4],
  ["BeamPlacement-v0", "density", 30],
])("%s plays to its end, where hovering tells what the environment says", async (id, name, steps) => {
  const page = await openReplay(`--env ${id} --agents ${name},random --steps ${steps} --seed 2`);
  await page.locator("#scrub").fill(`${steps - 3}`);
  await page.selectOption("#speed", "25");
  await page.click("#play");
  await page.locator("#clock", { hasText: `Step ${steps} ` }).waitFor();
  expect(await page.innerText("#play")).toBe("Play");

  const env = make(id, { set: { steps } });
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed: 2 });
  agent.reset?.(2);
  for (let step = 0; step < steps; step++) ({ observation } = env.step(agent.act(observation)));
  const { ground, satellites } = env.frame();
  expect(await page.locator(".reel .allocation").count()).toBe(2);
  const reel = page.locator(".reel").first();
  const marks = reel.locator(".map .ground > *");
  expect(await marks.count()).toBe(ground.length);
  expect(await reel.locator(".sky [data-tip]").count()).toBe(satellites.length);
  expect(await reel.locator(".sky .track").count()).toBe(id === "BeamPlacement-v0" ? 0 : satellites.length);

  await marks.last().hover({ force: true });
  const [title, sinr, rate, queue] = (await page.innerText("#tip")).split("\n");
  const figure = (line: string) => Number(line.split(" ")[1].replace("−", "-").replace(",", ""));
  const user = ground.find((each) => each.name === title)!;
  const { deliveredMbps = user.rateMbps, waitingMbit = user.backlogMbit } = user;
  expect(Math.abs(figure(rate) - deliveredMbps)).toBeLessThanOrEqual(deliveredMbps / 1000);
  expect(Math.abs(figure(queue) - waitingMbit)).toBeLessThanOrEqual(waitingMbit / 1000);
  if (user.sinrDb === null) expect(sinr).toBe("SINR: no signal");
  else expect(figure(sinr)).toBeCloseTo(user.sinrDb, 0);
});

test("the keyboard and the slider move through time, and the map zooms, pans and is saved", async () => {
  const page = await openReplay("--env BeamRevisit-v0 --agents random --steps 60");
  const step = async () => Number((await page.innerText("#clock")).split(" ")[1]);
  const moves = { ArrowRight: 2, "Shift+ArrowRight": 12, ArrowLeft: 11, End: 60, Home: 0 };
  for (const [key, expected] of Object.entries(moves)) {
    await page.keyboard.press(key);
    expect(await step(), key).toBe(expected);
  }
  expect(await page.locator(".map .handover").count()).toBe(0);
  await page.keyboard.press("h");
  expect(await page.locator(".map .handover").count()).toBeGreaterThan(0);

  await page.locator("#scrub").fill("5");
  await page.keyboard.press("ArrowRight");
  expect(await step()).toBe(6);
  await page.keyboard.press("Space");
  await expect.poll(step, { timeout: 60_000 }).toBeGreaterThan(7);
  await page.keyboard.press("Space");
  const paused = await step();
  await page.waitForTimeout(300);
  expect(await step()).toBe(paused);

  const place = async () => (await page.locator('.map [data-tip^="cell 20\\a"]').boundingBox())!;
  const whole = await place();
  await page.keyboard.press("+");
  const close = await place();
  expect(close.width / whole.width).toBeCloseTo(2, 1);
  await page.mouse.move(300, 500);
  await page.mouse.down();
  await page.mouse.move(260, 500);
  await page.mouse.up();
  expect((await place()).x - close.x).toBeCloseTo(-40, 0);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click(".save")]);
  expect(download.suggestedFilename()).toBe(`step-${paused}.svg`);
  expect(XMLValidator.validate(readFileSync(await download.path(), "utf8"))).toBe(true);
});

test("the names of users and sites stay text", async () => {
  const flags = "--agents random --steps 2 --users odd.csv --at 54,9 --set protectedSites.file=odd.csv";
  const page = await openReplay(flags, { "odd.csv": ODD_PLACES });
  const titles = [];
  for (const site of await page.locator('.map [data-tip$="Protected site"]').all()) {
    await site.hover({ force: true });
    titles.push((await page.innerText("#tip")).split("\n")[0]);
  }
  expect(titles).toEqual(ODD_NAMES);
  expect(await page.locator(".odd").count()).toBe(0);
});

test("an episode of many users is packed to under 10 MB, and still ends at its last step", async () => {
  const cwd = temporaryFolder();
  const ended = await beamgym("replay --agents random,random --steps 301 --set users.count=3000 --json", cwd);
  const path = printedPath(ended, "Replay", cwd);
  expect(documentOf(ended).frames).toBeGreaterThan(100);
  expect(statSync(path).size).toBeLessThan(10_000_000);
  const page = await open(path);
  await page.locator("#clock", { hasText: "Step" }).waitFor();
  await page.keyboard.press("End");
  expect(await page.innerText("#clock")).toMatch(/^Step 301 /);
});

test("a replay is not overwritten, and takes at most two agents", async () => {
  const cwd = temporaryFolder({ "replay.html": "mine" });
  const refusals = { "--out .": "--overwrite", "--agents random,random,random": "two side by side" };
  for (const [flags, message] of Object.entries(refusals))
    expect(await beamgym(`replay ${flags}`, cwd)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  expect(readFileSync(`${cwd}/replay.html`, "utf8")).toBe("mine");
});
