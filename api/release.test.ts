// What each release computed and stored, against today's code.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BENCHMARK_TASKS } from "../eval/benchmark/builtin.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import * as library from "../index.js";
import {
  digestsOf,
  fixturesOf,
  makeFor,
  play,
  playVector,
  RELEASES,
  recordEpisode,
  TINY,
} from "./observe.fixture.js";

/** Episodes whose released result was wrong, each with the reason. */
const CORRECTED: Record<string, string> = {
  "0.1.0 BeamRevisit-v0 reward drift-plus-penalty": "It paid for a bad past.",
  "0.1.0 BeamHopping-v0 reward drift-plus-penalty": "Its handover term was too small to count.",
};

describe.each(RELEASES.map(fixturesOf))("$release", ({ release, folder, stored, storedLines }) => {
  const digests = stored("digests.json");
  const actions = Object.fromEntries(storedLines("actions.jsonl"));
  // Another V8 may round Math.pow differently.
  const precision = digests.v8.split(".")[0] === process.versions.v8.split(".")[0] ? "exact" : "rounded";

  function expectAsReleased(seen: unknown, env: string, released: Record<string, string>) {
    expect(digestsOf(seen, digests.fields[env])[precision]).toBe(released[precision]);
  }

  const cases = (group: object) =>
    Object.entries<any>(group).filter(([name]) => !(`${release} ${name}` in CORRECTED));

  // Checkpoints, the benchmark's references and `random` choose anew. Other agents' actions are replayed.
  test.each(cases(digests.plays))("%s plays as it did", async (name, spec) => {
    expectAsReleased((await play(library, folder, spec, { actions: actions[name] })).seen, spec.env, spec);
  });

  describe.each(cases(digests.snapshots))("%s", (file, spec) => {
    test("continues as it did", async () => {
      expectAsReleased((await play(library, folder, spec, { from: stored(file) })).seen, spec.env, spec);
    });

    if (spec.agent === "random")
      test("gives each metric as an unbroken episode does, or says that it cannot", async () => {
        const snapshot = stored(file);
        const unbroken = await play(library, folder, { ...spec, steps: snapshot.step });
        const { metrics } = unbroken.seen.at(-1) as { metrics: library.Metrics };
        const env = makeFor(library, folder, spec);
        env.restore(snapshot);
        const given = env.metrics();
        for (const [name, value] of Object.entries(metrics)) {
          if (name in given) expect(given[name], name).toBeCloseTo(value, 6);
          else expect(env.notices.join(), name).toContain(name);
        }
        if (snapshot.serviceLog) expect(Object.keys(given)).toEqual(Object.keys(metrics));
      });

    test("is refused under a changed setting", () => {
      const env = makeFor(library, folder, { ...spec, set: { ...spec.set, "rain.heightKm": 4 } });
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
});

test("the benchmark's released tasks keep their scenarios, rewards, references and episodes", () => {
  for (const task of fixturesOf("26069f6").stored("tasks.json"))
    expect(BENCHMARK_TASKS.find(({ name }) => name === task.name)).toMatchObject(task);
});

test("a digest ignores a new field, and notices a changed or lost one", () => {
  const exact = (info: object) => digestsOf([{ info }], ["info.sent"]).exact;
  expect(exact({ sent: 1, added: 2 })).toBe(exact({ sent: 1 }));
  expect(new Set([{ sent: 1 }, { sent: 1 + Number.EPSILON }, {}].map(exact)).size).toBe(3);
});
