// What is observed of a package, both when a release is recorded and when today's code is checked against it.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Package from "../index.js";

export const RELEASE = fileURLToPath(new URL("fixtures/0.1.0", import.meta.url));
export const storedText = (path: string) => readFileSync(resolve(RELEASE, path), "utf8");
export const stored = (path: string) => JSON.parse(storedText(path));
export const storedLines = (path: string) =>
  storedText(path)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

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

export function makeFor({ make }: typeof Package, { env, scenario, set = {}, reward }: Play) {
  const inRelease = (name: any) => (/\.(yaml|csv)$/.test(name) ? join(RELEASE, name) : name);
  const settings = Object.fromEntries(Object.entries(set).map(([path, value]) => [path, inRelease(value)]));
  return make(env, { scenario: inRelease(scenario), set: settings, reward });
}

/** Plays from seed 7, or from a snapshot. Gives all that was seen, and the snapshot at the end. */
export async function play(library: typeof Package, spec: Play, from?: Package.Snapshot) {
  const env = makeFor(library, spec);
  const name = spec.agent.endsWith(".json") ? join(RELEASE, spec.agent) : spec.agent;
  const agent = await library.makeAgent(name, env);
  let observation = from ? env.restore(from) : env.reset({ seed: 7 }).observation;
  agent.reset?.(7);
  const seen: object[] = [{ observation }];
  for (let step = 0; step < spec.steps; step++) {
    const action = plain(agent.act(observation));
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
    createHash("sha256")
      .update(JSON.stringify(values, (_, one) => (typeof one === "number" ? round(one) : one)))
      .digest("hex")
      .slice(0, 16);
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

/** Run in the fixtures' folder, with `--json --out DIR`. What each prints is kept in printed/. */
export const COMMANDS = {
  evaluation:
    "eval --scenario scenario.yaml --agents full-reuse,local-search --episodes 2 --workers 1 --no-report",
  sweep: "sweep sweep.yaml --workers 1 --no-report",
  plan: "plan users.csv --max-radius-km 60 --beams 2 --no-report",
  replay: "replay --scenario scenario.yaml --agents full-reuse --seed 7",
};
