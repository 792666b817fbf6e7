// The commands of each release, and the files that they wrote, against today's build.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readCheckpoint } from "../agents/networks/checkpoint.js";
import { beamgym, DIST, documentOf, startBeamgym } from "../cli/beamgym.fixture.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { removeOtherResults } from "../runtime/result-files.js";
import { lostNames } from "../scripts/public-names.js";
import { redraw } from "../tools/redraw/redraw.js";
import {
  byField,
  COMMANDS,
  fixturesOf,
  RELEASES,
  RUNS,
  sha256,
  stable,
  TINY_RUN,
} from "./observe.fixture.js";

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

/** Folders of results, each with a text that its page must show. */
const DRAWN = [
  ["evaluation", "local-search"],
  ["sweep", "traffic.loadMbps"],
  ["reproduction", "BeamPlacement-v0"],
  ["benchmark", "dense"],
  ["stopped-benchmark", "placement"],
  ["capacity", "full-reuse"],
  ["ground", "highest"],
];

describe.each(RELEASES.map(fixturesOf))(
  "$release",
  ({ release, folder: fixtures, stored, storedText, storedLines }) => {
    function copyOfRelease() {
      const folder = temporaryFolder();
      cpSync(fixtures, folder, { recursive: true });
      return folder;
    }

    test.each(Object.entries(COMMANDS[release]))(
      "the %s has every field, value and column that it had",
      async (name, line) => {
        const folder = copyOfRelease();
        expectAsReleased(
          documentOf(await beamgym(`${line} --json --out today`, folder)),
          stored(`printed/${name}.json`),
        );
        const columns = (path: string) => storedText(join(folder, path)).split(/\r?\n/)[0].split(",");
        const files = name === "replay" ? [] : readdirSync(join(folder, name));
        expect(readdirSync(join(folder, "today"))).toEqual(expect.arrayContaining(files));
        for (const table of files.filter((file) => file.endsWith(".csv")))
          expect(columns(`today/${table}`)).toEqual(expect.arrayContaining(columns(`${name}/${table}`)));
        // --overwrite must know each file for the product's.
        removeOtherResults(join(folder, "today"), {});
        expect(
          readdirSync(join(folder, "today")).filter((file) => !/^(replay|time-plan)/.test(file)),
        ).toEqual(name === "sweep" ? ["store"] : []);
      },
    );

    test.each(DRAWN.filter(([name]) => existsSync(join(fixtures, name))))(
      "the stored %s can be drawn",
      async (name, text) => {
        expect((await redraw([join(fixtures, name)], {}).page()).html).toContain(text);
      },
    );

    const runs = Object.keys(RUNS[release]).map((name) => [name, "no settings", ""]);
    test.each([...runs, [runs[0][0], "its own settings", TINY_RUN]])(
      "%s, resumed with %s, ends with the weights that the release reached",
      async (name, _, flags) => {
        const folder = copyOfRelease();
        const line = `train --out ${name} --resume --iterations 4 --workers 1 --backend wasm --json ${flags}`;
        expectAsReleased(documentOf(await beamgym(line, folder)), stored(`printed/${name}.json`));
        const { weights } = readCheckpoint(join(folder, name)).state as { weights: string };
        expect(sha256(weights)).toBe(stored("resumed-weights.json")[name]);
      },
    );

    if (COMMANDS[release].benchmark)
      test("a stopped benchmark resumes, and keeps its finished task", async () => {
        const line = `${COMMANDS[release].benchmark} --json --resume --out stopped-benchmark`;
        const resumed = documentOf(await beamgym(line, copyOfRelease()));
        expectAsReleased(resumed, stored("printed/benchmark.json"));
        const [{ results }] = stored("stopped-benchmark/results.json").tasks;
        expect(resumed.tasks[0].results[0].decisionMs).toEqual(results[0].decisionMs);
      });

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
  },
);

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
    ["dist/agents/networks/agents.js", "-untrained", "agent BeamPlacement-v0 gnn-untrained"],
  ];
  for (const [file, name] of renames)
    writeFileSync(
      join(root, file),
      readFileSync(join(root, file), "utf8").replaceAll(name, `${name}Renamed`),
    );
  expect(lostNames(root)).toEqual(expect.arrayContaining(renames.map(([, , lost]) => lost)));
});
