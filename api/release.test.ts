// What version 0.1.0 computed and stored, against today's code.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import * as library from "../index.js";
import {
  digestsOf,
  makeFor,
  play,
  playVector,
  recordEpisode,
  stored,
  storedLines,
  TINY,
} from "./observe.fixture.js";

const digests = stored("digests.json");

/** Episodes whose released result was wrong, each with the reason. */
const CORRECTED: Record<string, string> = {
  "BeamRevisit-v0 reward drift-plus-penalty": "It paid for a bad past.",
  "BeamHopping-v0 reward drift-plus-penalty": "Its handover term was too small to count.",
  ...Object.fromEntries(
    ["lyapunov", "load-balance", "entropy", "greedy-hopping", "milp-hopping"].map((agent) => [
      `BeamHopping-v0 agent ${agent}`,
      "Its sparrow search found no feasible start, and its final fill was not the paper's.",
    ]),
  ),
};

// Another V8 may round Math.pow differently.
const precision = digests.v8.split(".")[0] === process.versions.v8.split(".")[0] ? "exact" : "rounded";

function expectAsReleased(seen: unknown, env: string, released: Record<string, string>) {
  expect(digestsOf(seen, digests.fields[env])[precision]).toBe(released[precision]);
}

const cases = (group: object) => Object.entries<any>(group).filter(([name]) => !(name in CORRECTED));

test.each(cases(digests.plays))("%s plays as it did", async (_, spec) => {
  expectAsReleased((await play(library, spec)).seen, spec.env, spec);
});

describe.each(cases(digests.snapshots))("%s", (file, spec) => {
  test("continues as it did", async () => {
    expectAsReleased((await play(library, spec, stored(file))).seen, spec.env, spec);
  });

  test("is refused under a changed setting", () => {
    const env = makeFor(library, { ...spec, set: { ...spec.set, "rain.heightKm": 4 } });
    expect(() => env.restore(stored(file))).toThrow(/another scenario/);
  });
});

test.each(cases(digests.vectors))("%s continues as it did", (file, released) => {
  expectAsReleased(playVector(library, TINY, stored(file)).seen, "vector", released);
});

test("an episode is recorded with every field and value that it had", () => {
  const path = join(temporaryFolder(), "episodes.jsonl");
  recordEpisode(library, path);
  expect(storedLines(path)).toMatchObject(storedLines("episodes.jsonl"));
});

test("a digest ignores a new field, and notices a changed or lost one", () => {
  const exact = (info: object) => digestsOf([{ info }], ["info.sent"]).exact;
  expect(exact({ sent: 1, added: 2 })).toBe(exact({ sent: 1 }));
  expect(new Set([{ sent: 1 }, { sent: 1 + Number.EPSILON }, {}].map(exact)).size).toBe(3);
});
