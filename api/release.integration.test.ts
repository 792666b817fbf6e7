// The commands of version 0.1.0, and the files that they wrote, against today's build.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCheckpoint } from "../agents/gnn/checkpoint.js";
import { beamgym, DIST, documentOf, startBeamgym } from "../cli/beamgym.fixture.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { evaluationReport } from "../report/evaluation.js";
import { reproductionReport } from "../report/reproduction.js";
import { lostNames } from "../scripts/public-names.js";
import { sweepReport } from "../tools/sweep/page.js";
import { byField, COMMANDS, RELEASE, stable, stored, storedLines, storedText } from "./observe.fixture.js";

function copyOfRelease() {
  const folder = temporaryFolder();
  cpSync(RELEASE, folder, { recursive: true });
  return folder;
}

/**
 * Metrics go by name, as their lists grow and their labels are wording. BeamFrequency's backlog curve
 * is left out: it wrongly counted the coming slot's arrivals.
 */
function comparable(document: unknown) {
  return JSON.parse(JSON.stringify(document), (key, value) => {
    if (key === "backlog") return { elapsedMs: value.elapsedMs };
    const isMetricList = /^metric(s|Specs)$/.test(key) && Array.isArray(value);
    return isMetricList ? Object.fromEntries(value.map(({ name, better }) => [name, better])) : value;
  });
}

function expectAsReleased(today: unknown, released: unknown) {
  expect(comparable(stable(today))).toMatchObject(comparable(stable(released)));
  expect([...byField(today).keys()]).toEqual(expect.arrayContaining([...byField(released).keys()]));
}

const TABLES: Record<string, string[]> = {
  evaluation: ["results.csv", "episodes.csv"],
  sweep: ["results.csv", "episodes.csv"],
  plan: ["plan.csv"],
};

test.each(Object.entries(COMMANDS))(
  "the %s has every field, value and column that it had",
  async (name, line) => {
    const folder = copyOfRelease();
    expectAsReleased(
      documentOf(await beamgym(`${line} --json --out today`, folder)),
      stored(`printed/${name}.json`),
    );
    const columns = (path: string) => storedText(join(folder, path)).split(/\r?\n/)[0].split(",");
    for (const table of TABLES[name] ?? [])
      expect(columns(`today/${table}`)).toEqual(expect.arrayContaining(columns(`${name}/${table}`)));
  },
);

test("stored results can be drawn", async () => {
  const claims = stored("reproduction/claims.json");
  expect((await evaluationReport(stored("evaluation/results.json"))).html).toContain("local-search");
  expect((await sweepReport(stored("sweep/results.json"))).html).toContain("traffic.loadMbps");
  expect((await reproductionReport(claims)).html).toContain(claims.claims[0].env);
});

test.each([
  ["no settings", ""],
  [
    "its own settings",
    "--steps 12 --set beams=2 --set users.count=6 --set band.channels=2 --set band.channelsPerBeam=2",
  ],
])(
  "a half-finished run, resumed with %s, ends with the weights that the release reached",
  async (_, flags) => {
    const folder = copyOfRelease();
    const line = `train --out run --resume --iterations 4 --workers 1 --backend wasm --json ${flags}`;
    expectAsReleased(documentOf(await beamgym(line, folder)), stored("printed/training.json"));
    expect(readCheckpoint(join(folder, "run")).state).toMatchObject({
      weights: storedText("resumed-weights.txt"),
    });
  },
);

test("the server answers a transcript as it did", async () => {
  const transcript = storedLines("protocol.jsonl");
  const { child, ended } = startBeamgym(["serve"], temporaryFolder());
  child.stdin.end(transcript.map(({ request }) => `${JSON.stringify(request)}\n`).join(""));
  const replies = (await ended).stdout.trim().split("\n");
  for (const [index, { reply }] of transcript.entries()) {
    delete reply.error?.message;
    if (reply.result?.protocol) delete reply.result.version;
    expect(comparable(JSON.parse(replies[index]))).toMatchObject(comparable(reply));
  }
});

test("api:check names a lost export, field, flag, preset, reward, setting and agent", () => {
  const root = temporaryFolder();
  for (const path of ["dist", "schema", "package.json", "python/leo_beam_gym"])
    cpSync(join(DIST, "..", path), join(root, path), { recursive: true });
  symlinkSync(join(DIST, "../node_modules"), join(root, "node_modules"), "junction");
  const renames: [file: string, name: string, lost: string][] = [
    ["dist/index.d.ts", "makeAgent", "export makeAgent"],
    ["dist/env/core/types.d.ts", "scenarioHash", "export Snapshot.scenarioHash"],
    ["dist/cli/sweep.js", "dry-run", "flag sweep --dry-run"],
    ["dist/env/beam-hopping/scenarios.js", "paper-sharing", "scenario BeamHopping-v0 paper-sharing"],
    ["dist/env/beam-frequency/reward.js", "alpha-utility", "reward BeamFrequency-v0 alpha-utility"],
    ["schema/BeamHopping-v0.schema.json", "penaltyWeight", "setting BeamHopping-v0.penaltyWeight"],
    ["dist/agents/gnn/policy.js", "gnn-untrained", "agent BeamPlacement-v0 gnn-untrained"],
  ];
  for (const [file, name] of renames)
    writeFileSync(
      join(root, file),
      readFileSync(join(root, file), "utf8").replaceAll(name, `${name}Renamed`),
    );
  expect(lostNames(root)).toEqual(expect.arrayContaining(renames.map(([, , lost]) => lost)));
});
