import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { savedRun, trainQuickly } from "../training/toy-graph.fixture.js";
import { beamgym, documentOf, startBeamgym } from "./beamgym.fixture.js";

const ENV = "BeamHopping-v0";
const SET = { steps: 5, slots: 4, "cells.rows": 2 };
const RECIPE = {
  imitationIterations: 2,
  lanes: 3,
  samplesPerBranch: 2,
  horizonSteps: 2,
  validationEpisodes: 1,
};
const flagsOf = (flag: string, values: object) =>
  Object.entries(values).map(([name, value]) => `${flag} ${name}=${value}`);
const SCENARIO = `--env ${ENV} ${flagsOf("--set", SET).join(" ")}`;
const TRAIN = `train ${SCENARIO} ${flagsOf("--recipe", RECIPE).join(" ")} --out run --json`;

async function unbrokenRun(iterations: number) {
  return savedRun((await trainQuickly({ env: ENV, set: SET, recipe: RECIPE, iterations })).out);
}

test("two workers train the weights that one does, and the folder is then an agent", async () => {
  const cwd = temporaryFolder();
  const ended = await beamgym(`${TRAIN} --iterations 5 --workers 2 --backend wasm`, cwd);
  expect(documentOf(ended)).toMatchObject({ version: 1, out: "run", iterations: 5, interrupted: false });
  expect(savedRun(join(cwd, "run"))).toEqual(await unbrokenRun(5));
  expect(readdirSync(join(cwd, "run")).sort()).toEqual(["checkpoint.json", "curves.html", "log.csv"]);

  const { results } = documentOf(
    await beamgym(`eval ${SCENARIO} --agents run --episodes 1 --json --no-report`, cwd),
  );
  expect(results).toMatchObject([{ agent: "run", violations: 0 }]);
  for (const [line, message] of [
    [TRAIN, /^error: run already has a checkpoint.json.*--resume.*\n$/],
    ["eval --agents run", /^error: run was trained for BeamHopping-v0.*\n$/],
  ] as const) {
    expect(await beamgym(line, cwd)).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
  }
});

test("a run outlives a rival, kill -9 and Ctrl-C, and equals an unbroken one", async () => {
  const cwd = temporaryFolder();
  const out = join(cwd, "run");
  const start = (line: string) => startBeamgym(`${line} --workers 1 --backend wasm`.split(" "), cwd);
  const killed = start(`${TRAIN} --minutes 60`);
  await vi.waitUntil(() => existsSync(join(out, "log.csv")), { timeout: 120_000, interval: 5 });
  // Held still, so that it is alive for the rival however slow the machine.
  killed.child.kill("SIGSTOP");
  expect(await start(`${TRAIN} --resume`).ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`run is being trained by process ${killed.child.pid}`),
  });
  killed.child.kill("SIGKILL");
  await killed.ended;

  const interrupted = start("train --out run --resume --json");
  await interrupted.printed(/left, /);
  interrupted.child.kill("SIGINT");
  const { code, stdout } = await interrupted.ended;
  const summary = JSON.parse(stdout);
  expect([code, summary.interrupted]).toEqual([130, true]);
  expect(summary.iterations).toBeGreaterThan(0);
  expect(savedRun(out).state.iteration).toBe(summary.iterations);

  const iterations = summary.iterations + 3;
  await trainQuickly({ env: ENV, out, resume: true, iterations });
  expect(savedRun(out)).toEqual(await unbrokenRun(iterations));
  expect(readFileSync(join(out, "log.csv"), "utf8")).toMatch(/^iteration,phase,.*\n0,.*\n2,/);
});
