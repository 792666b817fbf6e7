import { appendFileSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { madeUp } from "../env/scenario/elements/elements.fixture.js";
import { temporaryFolder, withoutTimes } from "../eval/queues.fixture.js";
import { beamgym, documentOf } from "./beamgym.fixture.js";

const read = (...path: string[]) => readFileSync(join(...path), "utf8");

test("--elements takes a day's window unless a time is given, and the recorded command keeps the choice", async () => {
  const cwd = temporaryFolder({
    "sky.json": JSON.stringify([0, 1, 2].map((index) => madeUp(index))),
    "then.yaml": `time: ${madeUp(0).EPOCH}`,
  });
  const run = async (flags: string) =>
    documentOf(
      await beamgym(`eval --at 0,0 --steps 2 --agents random --episodes 1 --no-report --json ${flags}`, cwd),
    );
  const [day, timed, plain] = await Promise.all(
    [
      "--elements sky.json",
      "--elements sky.json --scenario then.yaml",
      "--set constellation.file=sky.json",
    ].map(run),
  );
  expect([day, timed, plain].map(({ scenario }) => scenario.windowHours)).toEqual([24, null, null]);
  expect(day.command).toContain("--window 24");
  expect(plain.command).not.toContain("--elements");
  expect(timed.notices.join()).toContain("one instant");
});

test("the benchmark scores a module alike on any number of threads, resumes, and is redrawn", async () => {
  const cwd = temporaryFolder({
    "mine.mjs": "export default (env) => ({ act: () => env.actionSpace.zeros() });",
  });
  const line = "benchmark --agents ./mine.mjs --tasks handover --episodes 2 --json";
  const one = documentOf(await beamgym(`${line} --workers 1 --out one --no-report`, cwd));
  const two = documentOf(await beamgym(`${line} --workers 2 --out two --no-report`, cwd));
  expect(withoutTimes(two)).toEqual(withoutTimes(one));
  expect(one.scores).toMatchObject([{ agent: "./mine.mjs", tasks: 1 }]);
  expect(one.scores[0].score.high).toBeLessThan(1);
  expect(documentOf(await beamgym(`${line} --out one --resume`, cwd))).toEqual(one);
  expect(read(cwd, "one/report.html")).toContain("Scores in handover");
  expect((await beamgym("report one --format markdown", cwd)).stdout).toBe(read(cwd, "one/results.md"));
  appendFileSync(join(cwd, "mine.mjs"), "\nexport const edited = true;");
  expect((await beamgym(`${line} --out one --resume`, cwd)).stderr).toMatch(/mine.mjs has changed/);
});

test("report redraws the results of version 0.1.0, and leaves them as they were", async () => {
  const cwd = temporaryFolder();
  cpSync(join(import.meta.dirname, "../api/fixtures/0.1.0"), cwd, { recursive: true });
  const before = read(cwd, "evaluation/results.json");
  const shown = {
    evaluation: "worst episode",
    reproduction: "Positions rise with the users",
  };
  for (const [name, text] of Object.entries(shown)) {
    expect(await beamgym(`report ${name}`, cwd)).toMatchObject({ code: 0 });
    expect(read(cwd, name, "report.html")).toContain(text);
  }
  expect(
    await beamgym("report evaluation --agents full-reuse --out evaluation --overwrite", cwd),
  ).toMatchObject({ code: 2 });
  expect(read(cwd, "evaluation/results.json")).toBe(before);
});
