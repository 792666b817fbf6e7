// What is observed of a package, both when a release is recorded and when today's code is checked against it.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Package from "../index.js";

/** Each has a folder in fixtures/. The oldest comes first. */
export const RELEASES = ["0.1.0", "26069f6"];

export function fixturesOf(release: string) {
  const folder = fileURLToPath(new URL(`fixtures/${release}`, import.meta.url));
  const storedText = (path: string) => readFileSync(resolve(folder, path), "utf8");
  return {
    release,
    folder,
    storedText,
    stored: (path: string) => JSON.parse(storedText(path)),
    storedLines: (path: string) =>
      storedText(path)
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
  };
}

export const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");

export const plain = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (_, one) => (ArrayBuffer.isView(one) ? Array.from(one as any) : one)));

const UNSTABLE = /^(decisionMs|\w*[sS]econds|command|packageVersion|hash|out|file|path|backend|notices)$/;

/** Without times, paths and wording, which no release promises. */
export const stable = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (key, one) => (UNSTABLE.test(key) ? undefined : one)));

export interface Play {
  env: string;
  scenario?: string;
  set?: Record<string, unknown>;
  reward?: string;
  /** A name, or a checkpoint among the fixtures. */
  agent: string;
  steps: number;
}

export function makeFor({ make }: typeof Package, folder: string, { env, scenario, set = {}, reward }: Play) {
  const inRelease = (name: any) => (/\.(yaml|csv)$/.test(name) ? join(folder, name) : name);
  const settings = Object.fromEntries(Object.entries(set).map(([path, value]) => [path, inRelease(value)]));
  return make(env, { scenario: inRelease(scenario), set: settings, reward });
}

/**
 * Plays from seed 7, or from a snapshot, with `actions` in place of the agent if they are given.
 * Gives all that was seen, and the snapshot at the end.
 */
export async function play(
  library: typeof Package,
  folder: string,
  spec: Play,
  { from, actions }: { from?: Package.Snapshot; actions?: unknown[] } = {},
) {
  const env = makeFor(library, folder, spec);
  const name = spec.agent.endsWith(".json") ? join(folder, spec.agent) : spec.agent;
  const agent = actions ? undefined : await library.makeAgent(name, env);
  let observation = from ? env.restore(from) : env.reset({ seed: 7 }).observation;
  agent?.reset?.(7);
  const seen: object[] = [{ observation }];
  for (let step = 0; step < spec.steps; step++) {
    const action = plain(agent ? agent.act(observation) : actions?.[step]);
    const result = env.step(action);
    seen.push({ action, ...result });
    ({ observation } = result);
    if (result.terminated || result.truncated) break;
  }
  seen.push({ metrics: env.metrics() });
  return { seen, snapshot: env.snapshot() };
}

/** The values under each dotted path, in order. */
export function byField(value: any, path = "", fields = new Map<string, unknown[]>()) {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    for (const item of value as unknown[]) byField(item, path, fields);
  } else if (typeof value === "object" && value !== null) {
    for (const [key, item] of Object.entries(value)) byField(item, path ? `${path}.${key}` : key, fields);
  } else if (value !== undefined) fields.get(path)?.push(value) ?? fields.set(path, [value]);
  return fields;
}

/** Of the released fields alone, so that a new one changes nothing. `rounded` is to single precision. */
export function digestsOf(seen: unknown, released: string[]) {
  const fields = byField(seen);
  const values = released.map((path) => fields.get(path) ?? []);
  const digest = (round: (value: number) => number) =>
    sha256(JSON.stringify(values, (_, one) => (typeof one === "number" ? round(one) : one))).slice(0, 16);
  return { exact: digest((value) => value), rounded: digest(Math.fround) };
}

/** Steps a vector environment with sampled actions. */
export function playVector(library: typeof Package, set: Record<string, unknown>, from?: any) {
  const vector = library.makeVec("BeamFrequency-v0", { count: 2, set });
  const random = new library.Random(7, "actions");
  const first = from ? vector.restore(from) : vector.reset({ seed: 7 }).observation;
  const steps = Array.from({ length: 3 }, () => vector.step(vector.actionSpace.sample(random)));
  return { seen: [{ observation: first }, ...steps], snapshot: vector.snapshot() };
}

export function recordEpisode(library: typeof Package, path: string) {
  const env = new library.RecordEpisodes(library.make("BeamFrequency-v0", { set: TINY }), path);
  const random = new library.Random(7, "actions");
  env.reset({ seed: 7 });
  for (let step = 0; step < TINY.steps; step++) env.step(env.actionSpace.sample(random));
  env.close();
}

export const TINY = { steps: 4, beams: 2, "users.count": 6, "band.channels": 2, "band.channelsPerBeam": 2 };

const EVALUATION = "--episodes 2 --workers 1 --no-report";
const CELLS = "--env BeamConstellation-v0 --users users.csv --steps 2";
const FIRST_COMMANDS = {
  evaluation: `eval --scenario scenario.yaml --agents full-reuse,local-search ${EVALUATION}`,
  sweep: "sweep sweep.yaml --workers 1 --no-report",
  plan: "plan users.csv --max-radius-km 60 --beams 2 --no-report",
  replay: "replay --scenario scenario.yaml --agents full-reuse --seed 7",
};

/** Run in the release's folder, with `--json --out DIR`. What each prints is kept in printed/. */
export const COMMANDS: Record<string, Record<string, string>> = {
  "0.1.0": FIRST_COMMANDS,
  "26069f6": {
    ...FIRST_COMMANDS,
    benchmark: `benchmark --agents greedy --tasks placement,dense --no-bounds ${EVALUATION}`,
    capacity: `capacity --scenario scenario.yaml --agents full-reuse --require latencyMs<=3 --tolerance 0.2 ${EVALUATION}`,
    ground: `eval ${CELLS} --agents highest ${EVALUATION}`,
    "time-plan": `time-plan ${CELLS} --agent highest`,
  },
};

export const TINY_RUN = Object.entries({ ...TINY, steps: 12 })
  .map(([path, value]) => `--set ${path}=${value}`)
  .join(" ");

/** A run that is stopped at iteration `stop` and resumed to 4. */
function run(stop: number, flags: string, recipe: string) {
  const changes = `${recipe} iterations=4 lanes=1 validationEpisodes=1 leadInSteps=2`;
  return { stop, flags: `${flags} ${changes.replace(/\S+/g, "--recipe $&")}` };
}

/** By folder, which is named for the phase in which the run stopped. */
export const RUNS: Record<string, Record<string, { stop: number; flags: string }>> = {
  "0.1.0": { run: run(1, TINY_RUN, "imitationIterations=2") },
  "26069f6": {
    "run-imitate": run(1, TINY_RUN, "imitationIterations=2 evolutionIterations=0"),
    "run-reinforce": run(
      2,
      "--env BeamPlacement-v0 --set users.count=20",
      "imitationIterations=1 evolutionIterations=0",
    ),
    "run-value": run(1, TINY_RUN, "valueIterations=2 episodeSteps=8"),
    "run-distil": run(1, TINY_RUN, "valueIterations=0 distillationIterations=2 episodeSteps=8"),
    // With no scenario flag, as most runs have, each episode draws a scenario.
    "run-evolve": run(
      2,
      "--env BeamPlacement-v0",
      "imitationIterations=0 distillationIterations=0 evolutionIterations=4 pairsPerLane=1",
    ),
  },
};
