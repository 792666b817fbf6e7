// Bundles a user's program against an installed package, and plays it in Chromium and in Node.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { expect } from "vitest";
import { launchChromium } from "../scripts/browser.js";

const fixture = (name: string) => readFileSync(new URL(`../io/fixtures/${name}`, import.meta.url));

/** Each case gives something to compare. They run in this order, and the first must fetch no large data. */
const PROGRAM = `
import { makeAgent, withData } from "leo-beam-gym/browser";
import { make } from "leo-beam-gym/env";

async function play(id, name, set, scenario) {
  const env = await withData(() => make(id, { scenario, set: { steps: 4, ...set } }));
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed: 7 });
  const rewards = [0, 1, 2].map(() => {
    const result = env.step(agent.act(observation));
    observation = result.observation;
    return result.reward;
  });
  return { rewards, notices: env.notices, hash: env.snapshot().scenarioHash };
}

export const cases = {
  heuristic: () => play("BeamFrequency-v0", "decoder-only", {}, "hotspots"),
  learned: () => play("BeamFrequency-v0", "graph-gen", {}, "hotspots"),
  cities: () => play("BeamFrequency-v0", "gnn", {}, "starlink"),
  text: () => play("BeamHopping-v0", "random", { "users.file": ${JSON.stringify(`${fixture("bare-h3.txt")}`)} }, "steps: 9\\n"),
  bytes: () => play("BeamRevisit-v0", "gnn", { "users.file": Uint8Array.of(${fixture("far-cell.xlsx").join()}) }),
  elements: () => play("BeamDirection-v0", "random", { "constellation.file": ${JSON.stringify(`${fixture("shared-number.tle")}`)} }),
  country: () => play("BeamConstellation-v0", "least-loaded", { "users.country": "LUX", "traffic.loadMbps": 9000 }),
  async picture() {
    const env = make("BeamPlacement-v0");
    env.reset({ seed: 1 });
    return { paths: (await withData(() => env.render())).split("<path").length };
  },
};
globalThis.cases = cases;
`;

const BUNDLERS = {
  esbuild: (entry: string, outdir: string) =>
    esbuild.build({
      entryPoints: [entry],
      outdir,
      bundle: true,
      splitting: true,
      format: "esm",
      minify: true,
    }),
  vite: (input: string, outDir: string) =>
    vite.build({
      root: join(input, ".."),
      configFile: false,
      logLevel: "warn",
      build: {
        outDir,
        chunkSizeWarningLimit: 10_000,
        rolldownOptions: { input, output: { entryFileNames: "program.js" } },
      },
    }),
};

/** Engines differ in the last digits of functions such as pow. */
function approximately(results: any) {
  return results.rewards
    ? { ...results, rewards: results.rewards.map((reward: number) => expect.closeTo(reward, 8)) }
    : results;
}

export async function expectNodesResultsInChromium(folder: string): Promise<void> {
  const program = join(folder, "program.mjs");
  writeFileSync(program, PROGRAM);
  const inNode = `const { cases } = await import("./program.mjs");
    for (const name in cases) cases[name] = await cases[name]();
    console.log(JSON.stringify(cases));`;
  const expected = JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "--eval", inNode], {
      cwd: folder,
      encoding: "utf8",
    }),
  );
  let servedBytes = 0;
  const server = createServer(({ url = "" }, response) => {
    const isScript = url.endsWith(".js");
    const body = isScript
      ? readFileSync(join(folder, "site", url))
      : '<script type="module" src="program.js"></script>';
    servedBytes += body.length;
    response
      .writeHead(200, { "content-type": `text/${isScript ? "javascript" : "html"}; charset=utf-8` })
      .end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await launchChromium();
  try {
    for (const [bundler, bundle] of Object.entries(BUNDLERS)) {
      await bundle(program, join(folder, "site"));
      const page = await browser.newPage();
      const errors: Error[] = [];
      page.on("pageerror", (error) => errors.push(error));
      servedBytes = 0;
      await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, { timeout: 0 });
      expect(errors).toEqual([]);
      for (const name of Object.keys(expected)) {
        const results = await page.evaluate(`cases.${name}()`);
        expect(results, `${name}, by ${bundler}`).toEqual(approximately(expected[name]));
        if (name === "heuristic") expect(servedBytes).toBeLessThan(2e6);
      }
      expect(servedBytes).toBeGreaterThan(5e6);
      await page.close();
    }
  } finally {
    await browser.close();
    server.close();
  }
}
