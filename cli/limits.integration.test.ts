// The commands under a shell's limits on file size and address space, and at sizes that take long.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fixturesOf, stable } from "../api/observe.fixture.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { beamgym, DIST, documentOf, startBeamgym, startProcess } from "./beamgym.fixture.js";

const RELEASE = fixturesOf("0.1.0").folder;

function under(limit: string, line: string, cwd: string) {
  const script = `ulimit ${limit}; exec "$0" "$1" ${line}`;
  return startProcess("bash", ["-c", script, process.execPath, `${DIST}/cli/main.js`], cwd).ended;
}

function examples() {
  const folder = temporaryFolder();
  cpSync(RELEASE, folder, { recursive: true });
  return folder;
}

const contentsOf = (folder: string) =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => [name, readFileSync(join(folder, name), "utf8")]);

const refusal = (pattern: RegExp) => ({
  code: 2,
  stderr: expect.stringMatching(new RegExp(`^(?![^]*\\n +at )[^]*error: .*${pattern.source}`)),
});

describe("when a write falls short", () => {
  test.each([
    ["run", "train --resume --iterations 2 --workers 1"],
    ["plan", "plan users.csv --beams 3 --overwrite"],
    ["evaluation", "eval --scenario scenario.yaml --agents random --episodes 1 --overwrite"],
    ["sweep", "sweep sweep.yaml --workers 1 --overwrite"],
  ])("the earlier %s stays whole, and the command says why", async (out, line) => {
    const cwd = examples();
    expect(await under("-f 2", `${line} --out ${out}`, cwd)).toMatchObject(refusal(/saved.*ulimit -f/));
    expect(contentsOf(join(cwd, out))).toEqual(contentsOf(join(RELEASE, out)));
  });

  test("output that is sent to a file is not passed off as whole", async () => {
    expect(await under("-f 2", "list --json > list.json", temporaryFolder())).toMatchObject(
      refusal(/Standard output is incomplete/),
    );
  });

  test("a recording ends at its last whole line", async () => {
    const program = `import { make, RecordEpisodes } from "${DIST}/entries/env.js";
      const env = new RecordEpisodes(make("BeamPlacement-v0"), "episodes.jsonl");
      try { for (;;) env.reset({ seed: 0 }); } catch (error) { console.log(error.name); }`;
    const cwd = temporaryFolder({ "record.mjs": program });
    const { stdout } = await startProcess(
      "bash",
      ["-c", 'ulimit -f 40; "$0" record.mjs', process.execPath],
      cwd,
    ).ended;
    expect(stdout).toBe("InputError\n");
    expect(readFileSync(join(cwd, "episodes.jsonl"), "utf8")).toMatch(/"type":"reset".*\}\n$/);
  });
});

describe.runIf(process.platform === "linux")("with 4 GB of addresses", () => {
  test("the GNN acts as it does without the limit", async () => {
    const cwd = temporaryFolder();
    const line = "eval --agents gnn --steps 5 --episodes 1 --no-report --json";
    expect(stable(documentOf(await under("-v 4000000", line, cwd)))).toEqual(
      stable(documentOf(await beamgym(line, cwd))),
    );
  });

  test.each([
    "train --out run --resume --iterations 2 --workers 1 --backend wasm",
    "plan users.csv --solver exact",
  ])("%s names the cure", async (line) => {
    expect(await under("-v 4000000", line, examples())).toMatchObject(refusal(/--disable-wasm-trap-handler/));
  });
});

test("a command that is busy with one step still shows that it is working", async () => {
  const cwd = temporaryFolder({
    "stuck.mjs":
      "export default () => ({ act: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) });",
  });
  const { child, printed } = startBeamgym(["eval", "--agents", "stuck.mjs", "--episodes", "1"], cwd);
  await printed(/Working: \d+ s gone/);
  expect(child.exitCode).toBeNull();
});

test("a sweep of 400 by 400 points is refused", async () => {
  const values = Array.from({ length: 400 }, (_, index) => index + 1);
  const sweep = {
    version: 1,
    agents: ["random"],
    episodes: 1,
    grid: { steps: values, "users.count": values },
  };
  const cwd = temporaryFolder({ "sweep.json": JSON.stringify(sweep) });
  expect(await beamgym("sweep sweep.json --dry-run", cwd)).toMatchObject(
    refusal(/160000 points, over the limit/),
  );
});
