// Runs the examples, and the TypeScript and JavaScript of the README and the manual. pytest runs the Python.
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { beamgym, documentOf, startProcess } from "../cli/beamgym.fixture.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "examples-"));
const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const node = (...args: string[]) => startProcess(process.execPath, args, folder).ended;
const filesIn = (path: string, pattern: RegExp) =>
  readdirSync(join(ROOT, path))
    .filter((name) => pattern.test(name))
    .map((name) => join(path, name));

const BLOCKS = [...filesIn(".", /^README\.md$/), ...filesIn("docs", /\.md$/)]
  .flatMap(
    (page) =>
      [...read(page).matchAll(/^```(ts|js|typescript|javascript)\n(.*?)^```/gms)].map(
        ([, language, code], index) => ({
          stem: `${basename(page, ".md")}-${index + 1}`,
          extension: language.startsWith("t") ? "mts" : "mjs",
          code,
        }),
      ),
    // In the manual, a block with no import is a fragment.
  )
  .filter(({ stem, code }) => stem.startsWith("README") || /^import /m.test(code));

beforeAll(() => {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/leo-beam-gym"));
  symlinkSync(join(ROOT, "node_modules/@types"), join(folder, "node_modules/@types"));
  symlinkSync(join(ROOT, "examples"), join(folder, "examples"));
  for (const { stem, extension, code } of BLOCKS) writeFileSync(join(folder, `${stem}.${extension}`), code);
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test.each(filesIn("examples", /(?<!\.test)\.[jt]s$/))(
  "%s runs by the command on its first line",
  async (path) => {
    const [, program, words] = /: (beamgym|npx tsx) (.*)/.exec(read(path).split("\n")[0])!;
    expect(words).toContain(path);
    if (words.startsWith("train")) {
      const out = basename(path, ".js");
      const summary = documentOf(
        await beamgym(`${words} --iterations 2 --steps 20 --workers 2 --out ${out} --json`, folder),
      );
      const { results } = documentOf(
        await beamgym(
          `${words.replace("train", "eval").replace(/ --policy.*/, "")} --agents ${summary.out} --workers 1 --json --no-report`,
          folder,
        ),
      );
      expect(results[0]).toMatchObject({ agent: out, violations: 0 });
    } else if (program === "beamgym") {
      const { results } = documentOf(
        await beamgym(`${words} --episodes 1 --steps 50 --workers 1 --json --no-report`, folder),
      );
      expect(results[0].episodes[0].steps).toBe(50);
    } else {
      const ended = await node(join(ROOT, "node_modules/tsx/dist/cli.mjs"), ...words.split(" "));
      expect(ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/\d/) });
    }
  },
);

test("the example sweep runs, cut to one short episode", async () => {
  const sweep = { ...parse(read("examples/sweep.yaml")), episodes: 1, set: { steps: 5 } };
  writeFileSync(join(folder, "sweep.yaml"), JSON.stringify(sweep));
  const ended = await beamgym("sweep sweep.yaml --workers 1 --no-report", folder);
  expect(ended).toMatchObject({ code: 0, stdout: expect.stringContaining(sweep.baseline) });
});

// The compiled files are what the next test runs.
test("the manual's TypeScript compiles strictly", async () => {
  const sources = BLOCKS.filter(({ extension }) => extension === "mts").map(({ stem }) => `${stem}.mts`);
  const flags = "--strict --skipLibCheck --module nodenext --target es2023 --types node".split(" ");
  expect(sources).not.toEqual([]);
  const ended = await node(join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, ...sources);
  expect(ended).toMatchObject({ code: 0, stdout: "" });
});

test.each(BLOCKS)("the code block $stem runs", async ({ stem }) => {
  const { code, stderr } = await node(`${stem}.mjs`);
  expect(code, stderr).toBe(0);
});
