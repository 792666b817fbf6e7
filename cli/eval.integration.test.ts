import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { temporaryFolder, withoutTimes } from "../eval/queues.fixture.js";
import { beamgym, DIST, documentOf, startProcess } from "./beamgym.fixture.js";

const TOWNS = "name,lat,lon\nA,-33.9,-70.7\nB,-33.5,-70.6\nFar,48,10\n";

const DICE_ENV = `
import { Box, defineEnv, register } from "${pathToFileURL(join(DIST, "env/index.js"))}";
console.log("loading dice");
register(defineEnv({
  id: "Dice-v0",
  settings: { steps: 4 },
  observationSpace: () => new Box("int32", [1], 0, 5),
  actionSpace: () => new Box("int32", [1], 0, 5),
  start: ({ random }) => ({ face: random("dice").integer(6), hits: 0 }),
  advance(state, [guess], { random }) {
    const hit = Number(guess === state.face);
    state.hits += hit;
    state.face = random("dice").integer(6);
    return { hit };
  },
  observe: ({ face }) => [face],
  rewards: { hit: ({ hit }) => hit },
  metrics: { hits: { better: "higher", compute: ({ hits }) => hits } },
}));`;

test("any number of workers gives the same results, which the recorded command regenerates", async () => {
  const cwd = temporaryFolder({ "my towns.csv": TOWNS });
  const words = ["eval", "--users", "my towns.csv", ..."--at -33.9,-70.7 --steps 20 --episodes 3".split(" ")];
  const first = await startProcess(
    process.execPath,
    [`${DIST}/cli/main.js`, ...words, "--json", "--no-report", "--workers", "3"],
    cwd,
  ).ended;
  const threaded = documentOf(first);
  expect(threaded.results.length).toBeGreaterThan(1);
  expect(threaded.results[0]).toMatchObject({
    agent: expect.any(String),
    metrics: { latencyMs: { mean: expect.any(Number), low: expect.any(Number), high: expect.any(Number) } },
    violations: 0,
    decisionMs: { median: expect.any(Number), p99: expect.any(Number) },
  });
  expect(threaded.notices.length).toBeGreaterThan(0);
  for (const notice of threaded.notices) expect(first.stderr.split(notice)).toHaveLength(2);

  const line = `${threaded.command.replace("beamgym", `"${process.execPath}" "${DIST}/cli/main.js"`)} --workers 1 --json --no-report`;
  const inline = documentOf(await startProcess("sh", ["-c", line], cwd).ended);
  expect(withoutTimes(inline)).toEqual(withoutTimes(threaded));

  const folders = readdirSync(join(cwd, "results")).sort();
  expect(folders).toHaveLength(2);
  expect(JSON.parse(readFileSync(join(cwd, "results", folders[0], "results.json"), "utf8"))).toEqual(
    threaded,
  );
});

test("a table is printed, and a second run does not overwrite the first", async () => {
  const cwd = temporaryFolder();
  const line = "eval --agents random --steps 2 --episodes 1 --out run --no-report";
  expect((await beamgym(line, cwd)).stdout).toMatch(/agent +latencyMs +carried[\s\S]*\nrandom[ †]+\d/);
  expect((await beamgym(`${line} --overwrite --verbose`, cwd)).stdout).toContain("latencyP99Ms");
  const before = readFileSync(join(cwd, "run", "results.json"), "utf8");
  expect(await beamgym(`${line} --seed 1`, cwd)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--overwrite/),
  });
  expect(readFileSync(join(cwd, "run", "results.json"), "utf8")).toBe(before);
});

test.each([1, 2])("users' environments and agents run on %i workers, and may print", async (workers) => {
  const cwd = temporaryFolder({
    "dice.mjs": DICE_ENV,
    "copy.mjs": 'export default () => ({ act(face) { console.log("acting"); return face; } });',
    "faulty.mjs":
      'export default () => ({ reset(seed) { if (seed > 1) throw new Error("no luck"); }, act: () => [0] });',
  });
  const line = `eval --import dice.mjs --env Dice-v0 --episodes 4 --workers ${workers} --json --no-report --agents`;
  const ended = await beamgym(`${line} ./copy.mjs,random`, cwd);
  expect(documentOf(ended)).toMatchObject({
    bestHeuristic: "random",
    results: [{ kind: "external", metrics: { hits: { mean: 4 } } }, { agent: "random" }],
  });
  expect(ended.stderr.match(/acting/g)).toHaveLength(16);

  const failed = await beamgym(`${line} ./faulty.mjs`, cwd);
  expect(failed).toMatchObject({ code: 2, stdout: "" });
  expect(failed.stderr).toMatch(/Agent "\.\/faulty.mjs", seed 2: .*no luck/);
  expect(failed.stderr).not.toMatch(/^\s+at /m);
});

test.each([
  ["", /Usage/],
  ["evl", /Did you mean eval/],
  ["eval --episode 3", /Did you mean --episodes/],
  ["eval --episodes 2.5", /--episodes.*whole number/],
  ["eval --at 200,10", /--at.*latitude/],
  ["eval --agents randm --json", /Did you mean "random"/],
  ["eval --users gone.csv", /gone.csv/],
  ["eval --import gone.mjs", /gone.mjs/],
  ["reproduce BeamNothing-v0", /no paper to reproduce.*all/],
  ["sweep gone.yaml", /gone.yaml/],
  ["worker", /--redis/],
])("`beamgym %s` exits with 2, says why and leaves nothing behind", async (line, message) => {
  const cwd = temporaryFolder();
  const { code, stdout, stderr } = await beamgym(line, cwd);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(join(cwd, "results"))).toBe(false);
});

test("--version and list say what is installed", async () => {
  const cwd = temporaryFolder({ "dice.mjs": DICE_ENV });
  const { version } = JSON.parse(readFileSync(join(DIST, "..", "package.json"), "utf8"));
  expect(await beamgym("--version", cwd)).toMatchObject({ code: 0, stdout: `${version}\n` });
  const { environments } = documentOf(await beamgym("list --json --import dice.mjs", cwd));
  expect(environments[0].scenarios[0].name).toBe("hotspots");
  expect(environments.at(-1)).toMatchObject({ id: "Dice-v0", agents: [{ name: "random" }] });
});
