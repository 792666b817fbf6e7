// Has a built release write its fixtures: `npx tsx api/record.fixture.ts RELEASE FOLDER-OF-ITS-BUILD`.
// Never point it at later code to make a test pass: users hold files like these.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { publicNames } from "../scripts/public-names.js";
import {
  byField,
  COMMANDS,
  digestsOf,
  fixturesOf,
  type Play,
  play,
  playVector,
  RELEASES,
  RUNS,
  recordEpisode,
  sha256,
  TINY,
} from "./observe.fixture.js";

const { release, folder: RELEASE, stored } = fixturesOf(process.argv[2]);
const earlier = RELEASES.slice(0, RELEASES.indexOf(release)).map(fixturesOf);
const root = resolve(process.argv[3]);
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

for (const input of ["users.csv", "scenario.yaml", "sweep.yaml"])
  keep(input, fixturesOf(RELEASES[0]).storedText(input));

const known = new Set(earlier.flatMap(({ storedText }) => storedText("names.txt").split("\n")));
const added = publicNames(root).filter((name) => !known.has(name));
keep("names.txt", `${added.join("\n")}\n`);

const { checkpointText, readCheckpoint } = await load("agents/gnn/checkpoint.js");
const { environments } = JSON.parse(beamgym("list --json"));
const STEPS = { Frequency: 4, Hopping: 2, Revisit: 2, Direction: 3, Placement: 200, Constellation: 2 };
const SMALL = {
  Frequency: { beams: 8, "users.count": 32 },
  Hopping: { slots: 20 },
  Revisit: { "cells.rows": 3, "cells.columns": 4, beams: 2 },
  Direction: { "users.count": 16, "area.candidates": 30, periodSlots: 2 },
  Placement: { "users.count": 20 },
  Constellation: {
    "users.country": "LU",
    "traffic.loadMbps": 60_000,
    "cells.links": 8,
    "payload.channels": 2,
  },
};
const plays: Record<string, Play> = {};
for (const { id: env, scenarios, rewards, agents } of environments) {
  const short = env.slice("Beam".length, -"-v0".length) as keyof typeof STEPS;
  const [steps, small] = [STEPS[short], SMALL[short]];
  const add = (name: string, spec: Partial<Play>) => {
    plays[`${env} ${name}`] = { env, agent: "random", steps: Math.min(steps, 12), set: small, ...spec };
  };
  const folder = `checkpoints/beam-${short.toLowerCase()}`;
  const shipped = readdirSync(join(root, folder)).flatMap((file) => file.match(/.*(?=\.json$)/) ?? []);
  for (const name of shipped) {
    const agent = `${folder}/${name}.json`;
    const checkpoint = readCheckpoint(join(root, agent));
    keep(agent, checkpointText({ ...checkpoint, state: null }));
    // Prices matter only where queues form.
    if (checkpoint.priceVersion === undefined) continue;
    const scenario = scenarios.find(({ name }: any) => name === "loaded")?.name;
    add(`prices of ${name}`, { agent, steps: 2 * steps, scenario, reward: checkpoint.reward });
  }
  for (const { name } of agents) {
    const agent = shipped.includes(name) ? `${folder}/${name}.json` : name;
    // So that the stages for the terrestrial band have work to do.
    add(`agent ${name}`, { agent, steps, scenario: short === "Hopping" ? "paper-sharing" : undefined });
  }
  // A country's cells are too many for a quick test, so they are made larger.
  const part = short === "Constellation" ? { "cells.resolution": 2 } : {};
  for (const { name } of scenarios) add(`preset ${name}`, { scenario: name, set: part });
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

const hasBenchmark = "benchmark" in COMMANDS[release];
const tasks = hasBenchmark ? (await load("eval/benchmark/builtin.js")).BENCHMARK_TASKS : [];
if (hasBenchmark) keep("tasks.json", tasks);
for (const { name, env, scenario, reward, reference: agent } of tasks) {
  const set = name === "britain" ? { "cells.resolution": 4 } : {};
  const steps = { placement: 200, dense: 1, britain: 2 }[name as string] ?? 4;
  plays[`reference of ${name}`] = { env, scenario, reward, agent, steps, set };
}

/** A heuristic may be improved, so its actions are kept, and pin the environment alone. */
const actions: string[] = [];
const fields: Record<string, string[]> = {};
const seenBy: [kind: string, name: string, spec: object, env: string, seen: unknown][] = [];
for (const [name, spec] of Object.entries(plays)) {
  const { seen, snapshot } = await play(library, RELEASE, spec);
  if (name.includes(" agent ") && !/^random$|\.json$/.test(spec.agent))
    actions.push(`${JSON.stringify([name, seen.flatMap(({ action }: any) => action ?? [])])}\n`);
  seenBy.push(["plays", name, spec, spec.env, seen]);
  if (!name.endsWith("users from a file") && !name.endsWith("agent gnn")) continue;
  const file = `snapshots/${name.replaceAll(" ", "-")}.json`;
  const half = { ...spec, steps: Math.min(3, spec.steps) };
  keep(file, half.steps === spec.steps ? snapshot : (await play(library, RELEASE, half)).snapshot);
  const from = stored(file);
  seenBy.push(["snapshots", file, spec, spec.env, (await play(library, RELEASE, spec, { from })).seen]);
}
keep("actions.jsonl", actions.join(""));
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

for (const [name, line] of Object.entries(COMMANDS[release])) {
  keep(`printed/${name}.json`, JSON.parse(beamgym(`${line} --json --out ${join(scratch, name)}`)));
  if (name !== "replay") keepFolder(name);
}
beamgym(`reproduce BeamPlacement-v0 --quick --no-report --out ${join(scratch, "reproduction")}`);
keepFolder("reproduction");

if (hasBenchmark) {
  const request = {
    agents: ["greedy"],
    tasks: ["placement", "dense"],
    episodes: 2,
    bounds: false,
    workers: 1,
  };
  const onTask = (soFar: any) => soFar.pending.length > 0 && keep("stopped-benchmark/results.json", soFar);
  await library.benchmark({ ...request, onTask });
}

const train = "train --workers 1 --backend wasm --json --out";
const weights: Record<string, string> = {};
for (const [name, { stop, flags }] of Object.entries(RUNS[release])) {
  const out = join(scratch, name);
  beamgym(`${train} ${out} --iterations ${stop} ${flags}`);
  keepFolder(name);
  keep(`printed/${name}.json`, JSON.parse(beamgym(`${train} ${out} --resume --iterations 4`)));
  weights[name] = sha256(readCheckpoint(out).state.weights);
}
keep("resumed-weights.json", weights);
rmSync(scratch, { recursive: true });
