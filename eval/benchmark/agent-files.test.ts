import { renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { definitionOf } from "../../env/make.js";
import { registerQueues, temporaryFolder } from "../queues.fixture.js";
import { benchmarkOn } from "./benchmark.js";
import type { BenchmarkTask } from "./task.js";

const env = registerQueues();
const [reward] = Object.keys(definitionOf(env).rewards);
const tasks: BenchmarkTask[] = ["first", "second"].map((name) => ({
  ...{ name, env, scenario: "busy", reward, reference: "steady", episodes: 2 },
  cost: ({ sent }) => 1 / (sent + 1),
}));

const sampler = (seed: number) => `export const seed = ${seed};`;
async function stopped(onTask = (_: string) => {}) {
  const folder = temporaryFolder({
    "agent.mjs": `import { seed } from "./seed.mjs"; // "weights.json"
        export default ({ actionSpace }) => ({ reset: () => actionSpace.seed(seed), act: () => actionSpace.sample() });`,
    "seed.mjs": sampler(1),
    "weights.json": "[1]",
  });
  const agents = [join(folder, "agent.mjs")];
  const stages: any[] = [];
  await benchmarkOn(tasks, { agents, onTask: (soFar) => stages.push(soFar) && onTask(folder) });
  return { folder, saved: stages[0], resume: () => benchmarkOn(tasks, { agents, resume: stages[0] }) };
}

test("a stopped run resumes although the module was touched", async () => {
  const { folder, resume } = await stopped();
  utimesSync(join(folder, "agent.mjs"), 2e9, 2e9);
  expect((await resume()).pending).toEqual([]);
});

test.each(["agent.mjs", "seed.mjs", "weights.json"])(
  "it is refused once an older file is moved over %s",
  async (name) => {
    const { folder, resume } = await stopped();
    writeFileSync(join(folder, "older"), sampler(2));
    utimesSync(join(folder, "older"), 1, 1);
    renameSync(join(folder, "older"), join(folder, name));
    await expect(resume()).rejects.toThrow(`${name} has changed`);
  },
);

test("one of an earlier release is checked by playing an episode again", async () => {
  const { saved, resume } = await stopped();
  delete saved.agentFiles;
  expect((await resume()).pending).toEqual([]);
  saved.tasks[0].results[1].episodes[0].value++;
  await expect(resume()).rejects.toThrow("agent.mjs has changed");
});

test("a run ends where a module's code changes between tasks", async () => {
  const edit = (folder: string) => writeFileSync(join(folder, "seed.mjs"), sampler(2));
  await expect(stopped(edit)).rejects.toThrow(/seed.mjs changed while/);
});
