// Has a built release write its fixtures: `npx tsx api/record.fixture.ts FOLDER-OF-THE-RELEASE`.
// Never point it at later code to make a test pass: users hold files like these.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { publicNames } from "../scripts/public-names.js";
import {
  byField,
  COMMANDS,
  digestsOf,
  type Play,
  play,
  playVector,
  RELEASE,
  recordEpisode,
  TINY,
} from "./observe.fixture.js";

const root = resolve(process.argv[2]);
const load = (path: string) => import(pathToFileURL(join(root, "dist", path)).href);
const library = await load("index.js");
const scratch = mkdtempSync(join(tmpdir(), "release-"));

function keep(path: string, content: unknown) {
  const text = typeof content === "string" ? content : `${JSON.stringify(content)}\n`;
  mkdirSync(dirname(join(RELEASE, path)), { recursive: true });
  writeFileSync(join(RELEASE, path), text.replaceAll(`${RELEASE}/`, "").replaceAll(`${scratch}/`, ""));
}

function keepFolder(name: string) {
  for (const file of readdirSync(join(scratch, name)).filter((file) => /\.(\w*json|csv)$/.test(file)))
    keep(join(name, file), readFileSync(join(scratch, name, file), "utf8"));
}

function beamgym(line: string, input?: string) {
  const words = [join(root, "dist/cli/main.js"), ...line.split(" ")];
  return execFileSync(process.execPath, words, { cwd: RELEASE, encoding: "utf8", input });
}

keep("names.txt", `${publicNames(root).join("\n")}\n`);

const { checkpointText, readCheckpoint } = await load("agents/gnn/checkpoint.js");
const { environments } = JSON.parse(beamgym("list --json"));
const STEPS = { Frequency: 4, Hopping: 2, Revisit: 2, Direction: 3, Placement: 200 };
const SMALL = {
  Frequency: { beams: 8, "users.count": 32 },
  Hopping: { slots: 20 },
  Revisit: { "cells.rows": 3, "cells.columns": 4, beams: 2 },
  Direction: { "users.count": 16, "area.candidates": 30, periodSlots: 2 },
  Placement: { "users.count": 20 },
};
const plays: Record<string, Play> = {};
for (const { id: env, scenarios, rewards, agents } of environments) {
  const short = env.slice("Beam".length, -"-v0".length) as keyof typeof STEPS;
  const [steps, small] = [STEPS[short], SMALL[short]];
  const add = (name: string, spec: Partial<Play>) => {
    plays[`${env} ${name}`] = { env, agent: "random", steps: Math.min(steps, 12), set: small, ...spec };
  };
  const folder = `checkpoints/beam-${short.toLowerCase()}`;
  for (const { name } of agents) {
    const agent = /^gnn(-kmeans)?$/.test(name) ? `${folder}/${name}.json` : name;
    if (agent !== name) keep(agent, checkpointText({ ...readCheckpoint(join(root, agent)), state: null }));
    // So that the stages for the terrestrial band have work to do.
    add(`agent ${name}`, { agent, steps, scenario: short === "Hopping" ? "paper-sharing" : undefined });
  }
  for (const { name } of scenarios) add(`preset ${name}`, { scenario: name, set: {} });
  for (const { name } of rewards) add(`reward ${name}`, { reward: name });
  add("rain and MODCODs", { set: { ...small, "rain.rateMmPerH": 20, rateModel: "dvb-s2x" } });
  add("users from a file", { set: { ...small, "users.file": "users.csv" } });
  if (short !== "Placement")
    add("Bessel antenna", { set: { ...small, "satelliteAntenna.pattern": "bessel" } });
}
plays["scenario file"] = {
  env: "BeamFrequency-v0",
  scenario: "scenario.yaml",
  agent: "full-reuse",
  steps: 6,
};

const fields: Record<string, string[]> = {};
const seenBy: [kind: string, name: string, spec: object, env: string, seen: unknown][] = [];
for (const [name, spec] of Object.entries(plays)) {
  const { seen, snapshot } = await play(library, spec);
  seenBy.push(["plays", name, spec, spec.env, seen]);
  if (!name.endsWith("users from a file") && !name.endsWith("agent gnn")) continue;
  const file = `snapshots/${name.replaceAll(" ", "-")}.json`;
  const half = { ...spec, steps: Math.min(3, spec.steps) };
  keep(file, half.steps === spec.steps ? snapshot : (await play(library, half)).snapshot);
  const from = JSON.parse(readFileSync(join(RELEASE, file), "utf8"));
  seenBy.push(["snapshots", file, spec, spec.env, (await play(library, spec, from)).seen]);
}
const vector = playVector(library, TINY).snapshot;
keep("snapshots/vector.json", vector);
seenBy.push(["vectors", "snapshots/vector.json", {}, "vector", playVector(library, TINY, vector).seen]);
for (const [, , , env, seen] of seenBy)
  fields[env] = [...new Set([...(fields[env] ?? []), ...byField(seen).keys()])];
const digests: any = { v8: process.versions.v8, fields, plays: {}, snapshots: {}, vectors: {} };
for (const [kind, name, spec, env, seen] of seenBy)
  digests[kind][name] = { ...spec, ...digestsOf(seen, fields[env]) };
keep(
  "digests.json",
  `${JSON.stringify(digests).replace(/(?<=[{}\]],?)"(?=[^"]+":[{[]"?(env|obs|exact))/g, '\n"')}\n`,
);

recordEpisode(library, join(scratch, "episodes.jsonl"));
keep("episodes.jsonl", readFileSync(join(scratch, "episodes.jsonl"), "utf8"));

const requests: object[] = [
  { op: "hello", protocol: 1, id: "first" },
  { op: "make", env: "BeamFrequency-v0", set: TINY, reward: "backlog" },
  ...[
    { op: "spaces" },
    { op: "step", action: {} },
    { op: "reset", seed: 7 },
    { op: "act", agent: "full-reuse" },
    { op: "step", action: { beamUser: [0, 1], powerW: [1, 0, 0, 1] } },
    { op: "metrics" },
    { op: "frame" },
    { op: "snapshot" },
    { op: "restore", snapshot: null },
    { op: "close" },
  ].map((request) => ({ ...request, handle: 1 })),
  { op: "make", env: "BeamFrequency-v0", set: TINY, count: 2, flatObservation: true, flatAction: true },
  { op: "reset", handle: 2, seed: [3, 4] },
  { op: "act", handle: 2, agent: "full-reuse" },
  { op: "unknown" },
  { op: "hello", protocol: 99 },
];
const serve = () =>
  beamgym("serve", requests.map((request) => `${JSON.stringify(request)}\n`).join(""))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
Object.assign(requests[10], serve()[9].result);
keep(
  "protocol.jsonl",
  serve()
    .map((reply, at) => `${JSON.stringify({ request: requests[at], reply })}\n`)
    .join(""),
);

for (const [name, line] of Object.entries(COMMANDS)) {
  keep(`printed/${name}.json`, JSON.parse(beamgym(`${line} --json --out ${join(scratch, name)}`)));
  if (name !== "replay") keepFolder(name);
}
beamgym(`reproduce BeamPlacement-v0 --quick --no-report --out ${join(scratch, "reproduction")}`);
keepFolder("reproduction");

const recipe = ["imitationIterations=2", "iterations=4", "lanes=1", "validationEpisodes=1", "leadInSteps=2"];
const train = "train --workers 1 --backend wasm --json --out";
const settings = Object.entries({ ...TINY, steps: 12 }).map(([path, value]) => `--set ${path}=${value}`);
beamgym(
  `${train} ${join(scratch, "run")} --iterations 1 ${settings.join(" ")} --recipe ${recipe.join(" --recipe ")}`,
);
keepFolder("run");
cpSync(join(scratch, "run"), join(scratch, "resumed"), { recursive: true });
keep(
  "printed/training.json",
  JSON.parse(beamgym(`${train} ${join(scratch, "resumed")} --resume --iterations 4`)),
);
keep("resumed-weights.txt", readCheckpoint(join(scratch, "resumed")).state.weights);
rmSync(scratch, { recursive: true });
