// Redraws docs/images/ from the built package: `npm run images`, or `npm run images -- beam-revisit.svg` for one.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "./browser.js";

/** @type {(path: string) => Promise<any>} */
const built = (path) => import(new URL(`../dist/${path}.js`, import.meta.url).href);
await built("io/node");
/** @type {typeof import("../report/replay/replay.js")} */
const { makeReplay } = await built("report/replay/replay");
/** @type {typeof import("../report/replay/page.js")} */
const { renderReplay } = await built("report/replay/page");
/** @type {typeof import("../env/render/draw/document.js")} */
const { renderSceneSvg } = await built("env/render/draw/document");
/** @type {typeof import("../env/render/markup.js")} */
const { markup } = await built("env/render/markup");

const folder = fileURLToPath(new URL("../docs/images", import.meta.url));
/** The default area lies under a satellite, and so mostly at sea. */
const OVER_LAND = { "area.centre": { latDeg: 44, lonDeg: 8 } };

/**
 * An episode's last frame, without the tips that would double its size.
 * @param {string} env
 * @param {string} agent
 * @param {Record<string, unknown>} set
 * @param {string} [scenario]
 * @returns {Promise<string>}
 */
async function lastFrame(env, agent, set, scenario) {
  const { layout, episodes } = (await makeReplay({ env, scenario, agents: [agent], set, seed: 0 })).data;
  const [{ scenes }] = episodes;
  return renderSceneSvg(layout, scenes[scenes.length - 1], {
    hover: (element, attributes) => markup`<${element} ${attributes}/>`,
  });
}

/** @returns {Promise<Buffer>} */
async function replayScreenshot() {
  const agents = ["gnn", "full-reuse"];
  const replay = await makeReplay({
    env: "BeamFrequency-v0",
    scenario: "hotspots",
    agents,
    set: OVER_LAND,
    seed: 0,
  });
  const scratch = mkdtempSync(join(tmpdir(), "images-"));
  const browser = await launchChromium();
  try {
    writeFileSync(join(scratch, "replay.html"), renderReplay(replay));
    const page = await browser.newPage({ viewport: { width: 1400, height: 1000 } });
    await page.goto(pathToFileURL(join(scratch, "replay.html")).href);
    await page.locator("#scrub").fill("150");
    await page.locator("#scrub").blur();
    return await page.locator("#player").screenshot();
  } finally {
    await browser.close();
    rmSync(scratch, { recursive: true });
  }
}

/** @type {Record<string, () => Promise<string | Buffer>>} */
const IMAGES = {
  "beam-frequency.svg": () => lastFrame("BeamFrequency-v0", "local-search", OVER_LAND),
  "beam-hopping.svg": () => lastFrame("BeamHopping-v0", "lyapunov", { steps: 20 }),
  "beam-revisit.svg": () => lastFrame("BeamRevisit-v0", "conflict-graph", { steps: 100 }),
  "beam-direction.svg": () => lastFrame("BeamDirection-v0", "matching-sca", { steps: 5 }),
  "beam-placement.svg": () => lastFrame("BeamPlacement-v0", "density", { steps: 31 }),
  "beam-constellation.svg": () =>
    lastFrame("BeamConstellation-v0", "greedy", {
      steps: 3,
      "users.country": "IE",
      "traffic.loadMbps": null,
    }),
  "replay.png": replayScreenshot,
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(IMAGES, name));
if (unknown) throw new Error(`There is no image ${unknown}. Choose from ${Object.keys(IMAGES).join(", ")}.`);
mkdirSync(folder, { recursive: true });
for (const name of asked.length > 0 ? asked : Object.keys(IMAGES)) {
  writeFileSync(join(folder, name), await IMAGES[name]());
  console.log(`docs/images/${name}`);
}
