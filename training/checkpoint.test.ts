import { createHash } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { checkpointText, readCheckpoint } from "../agents/networks/checkpoint.js";
import { packFloats, unpackFloats } from "../agents/networks/model.js";
import { makeAgent } from "../agents/registry.js";
import { formatEvaluation } from "../cli/eval-table.js";
import { make } from "../env/make.js";
import { summaryRows } from "../eval/csv.js";
import { evaluate } from "../eval/evaluate.js";
import { temporaryFolder, withoutTimes } from "../eval/queues.fixture.js";
import { InputError } from "../runtime/errors.js";
import { TOY_GRAPH_ENV as env, savedRun, trainQuickly } from "./toy-graph.fixture.js";

// Written by the first release, at iteration 6 of seed 0. Never make these files again: users have their like.
const VERSION_1 = fileURLToPath(new URL("fixtures/version-1", import.meta.url));
const TEXT = readFileSync(join(VERSION_1, "checkpoint.json"), "utf8");
const changed = (change: object) => checkpointText({ ...readCheckpoint(VERSION_1), ...change });
const { architecture, tensors } = readCheckpoint(VERSION_1);

function changedVersion1(change: object) {
  const { format, version, sha256: _, ...content } = { ...JSON.parse(TEXT), ...change };
  const sha256 = createHash("sha256").update(JSON.stringify(content)).digest("hex");
  return JSON.stringify({ format, version, sha256, ...content });
}

describe("files of version 1", () => {
  const results = JSON.parse(readFileSync(join(VERSION_1, "results.json"), "utf8"));

  test("a checkpoint plays as it did, and results keep every field", async () => {
    const { command: _, packageVersion: __, ...stored } = withoutTimes(results);
    const { scenario, seeds } = stored;
    const agents = [VERSION_1, "gnn-untrained", "longest"];
    const today = await evaluate({ env, set: scenario, agents, episodes: seeds.count });
    const renamed = (key: string, value: unknown) => (key === "agent" && value === VERSION_1 ? "run" : value);
    expect(JSON.parse(JSON.stringify(today, renamed))).toMatchObject(stored);
  });

  test("results can be shown", () => {
    expect(formatEvaluation(results, 100)).toMatch(/\nrun[ †]+\d/);
    expect(summaryRows(results)[0]).toMatchObject({ agent: "run", ...results.results[0].metrics.sent });
  });

  test("a run resumes", async () => {
    const out = temporaryFolder();
    cpSync(VERSION_1, out, { recursive: true });
    await trainQuickly({ out, resume: true, iterations: 7 });
    const [before, after] = [VERSION_1, out].map((folder) => savedRun(folder).state);
    expect(after).toMatchObject({ iteration: 7, adam: { steps: before.adam.steps + 1 }, log: before.log });
    expect(after.weights).not.toBe(before.weights);
  });
});

test("floats are packed as little-endian float32, and come back bit for bit", () => {
  expect(packFloats(Float32Array.of(1))).toBe(Buffer.from([0, 0, 0x80, 0x3f]).toString("base64"));
  const values = Float32Array.of(-0, 1e-45, 3.4e38, 0.1);
  expect(unpackFloats(packFloats(values))).toEqual(values);
});

test("a checkpoint outlives a formatter and a byte-order mark", () => {
  const pretty = `\uFEFF${JSON.stringify(JSON.parse(TEXT), null, 2).replaceAll("\n", "\r\n")}`;
  expect(readCheckpoint(temporaryFolder({ "checkpoint.json": pretty }))).toEqual(readCheckpoint(VERSION_1));
});

test.each([
  ["empty", "", /is damaged.*not complete JSON/],
  ["cut short", TEXT.slice(0, -100), /is damaged.*not complete JSON/],
  ["one weight off", TEXT.replace(/("weights":".{20})./, "$1!"), /is damaged.*checksum/],
  ["another JSON file", "null", /no checkpoint: its format/],
  [
    "nested 100,000 deep",
    TEXT.replace('"state":', `"deep":${"[".repeat(1e5)}${"]".repeat(1e5)},"state":`),
    /nested over the limit of 64/,
  ],
  ["without a version", TEXT.replace('"version":1,', ""), /no valid version/],
  ["of a newer format", TEXT.replace('"version":1', '"version":3'), /version 3.*reads up to 2. Upgrade/],
  ["without weights", changedVersion1({ weights: undefined }), /"weights" is missing/],
  ["without tensors", changed({ tensors: undefined }), /"tensors" is missing/],
  [
    "short of a tensor",
    changed({ tensors: { ...tensors, "head1.skip": undefined } }),
    /no tensor "head1.skip" of shape \[2, 1\]/,
  ],
  [
    "with a weight that is NaN",
    changed({
      tensors: {
        ...tensors,
        "head1.skip": { shape: [2, 1], data: packFloats(Float32Array.of(1, Number.NaN)) },
      },
    }),
    /"head1.skip" that is not finite/,
  ],
  [
    "of an unknown size",
    changed({ architecture: { ...architecture, sizes: { ...architecture.sizes, depth: 2 } } }),
    /the size "depth"/,
  ],
  ["of an unknown network", changed({ policy: "mine" }), /network "mine".*--import/],
  ["of another environment", changed({ env: "Other-v0" }), /trained for Other-v0, not ToyGraph-v0/],
  ["of other features", changedVersion1({ featureVersion: 2 }), /version 2 of the features.*train again/],
  ["of another size", changedVersion1({ messagePassing: false }), /has \d+ weights.*needs \d+/],
])("a checkpoint that is %s is named, and neither played, resumed nor touched", async (_, text, message) => {
  const out = temporaryFolder({ "checkpoint.json": text });
  for (const open of [() => makeAgent(out, make(env)), () => trainQuickly({ out, resume: true })]) {
    const error = await open().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.message).toContain(out);
  }
  expect(readFileSync(join(out, "checkpoint.json"), "utf8")).toBe(text);
});

test("weights with no training state play, but do not resume", async () => {
  const out = temporaryFolder({ "checkpoint.json": changed({ state: null }) });
  await makeAgent(out, make(env));
  await expect(trainQuickly({ out, resume: true })).rejects.toThrow(/holds weights only/);
});
