import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../env/core/random.js";
import { Box, Dict } from "../env/core/spaces.js";
import type { Env, EnvView } from "../env/core/types.js";
import { allDefinitions, make } from "../env/make.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { isolatedView } from "./isolated-view.js";
import { makeAgent } from "./registry.js";

/** Overwrites all that can be reached from `value`, with the whole buffer behind each typed array. */
function scribble(value: any, seen = new Set<unknown>()) {
  if (typeof value !== "object" || value === null || seen.has(value)) return;
  seen.add(value);
  if (ArrayBuffer.isView(value)) new Uint8Array(value.buffer).fill(7);
  else
    for (const key of Object.keys(value)) {
      scribble(value[key], seen);
      value[key] = typeof value[key] === "number" ? 1 : null;
    }
}

const settingsOf = (id: string) =>
  id.includes("Constellation")
    ? {
        steps: 3,
        "users.country": "LU",
        "constellation.shells": [
          { planes: 30, satellitesPerPlane: 20, altitudeKm: 1200, inclinationDeg: 60 },
        ],
      }
    : { steps: 3 };

/** Sampled actions, whatever `spoil` does to each observation and action once it has been used. */
function play(env: Env, spoil: (given: unknown) => void = () => {}) {
  const random = new Random(0, "actions");
  let { observation } = env.reset({ seed: 1 });
  const first = structuredClone(observation);
  const rewards = [0, 1, 2].map(() => {
    spoil(observation);
    const action = env.actionSpace.sample(random);
    const step = env.step(action);
    spoil(action);
    observation = step.observation;
    return step.reward;
  });
  return JSON.stringify([first, rewards, env.metrics(), env.frame()]);
}

test.each(allDefinitions().filter(({ id }) => id.startsWith("Beam")))(
  "nothing that an agent overwrites reaches $id, its next episode or another environment",
  ({ id }) => {
    const env = make(id, { set: settingsOf(id) });
    const clean = play(env);
    scribble(isolatedView(env));
    expect(play(env, scribble)).toBe(clean);
    expect(play(env)).toBe(clean);
    expect(play(make(id, { set: settingsOf(id) }))).toBe(clean);
  },
);

test("a small observation shares no buffer with the next episode's", () => {
  const env = make("BeamPlacement-v0", { set: { "users.count": 4 } });
  const [first, second] = [0, 1].map(() => env.reset({ seed: 0 }).observation.uncovered);
  expect(second.buffer === first.buffer).toBe(false);
});

test("a module's edits stay in its own view, on which a built-in agent can play", async () => {
  const source = `export default (view) => {
    view.scenario.steps = 1;
    view.facts.meanPacketsPerSlot.fill(0);
    view.facts.constellation.length = 0;
    return { act: () => view.actionSpace.sample() };
  };`;
  const env = make("BeamFrequency-v0");
  const before = JSON.stringify([env.scenario, env.facts]);
  await makeAgent(join(temporaryFolder({ "edits.mjs": source }), "edits.mjs"), env);
  expect(JSON.stringify([env.scenario, env.facts]) === before).toBe(true);
  const { observation } = env.reset({ seed: 0 });
  const [onCopy, onOwn] = await Promise.all([isolatedView(env), env].map((view) => makeAgent("gnn", view)));
  expect(onCopy.act(observation)).toEqual(onOwn.act(observation));
});

test("a user's facts keep their classes and cycles, and an object with private fields still works", () => {
  class Table {
    rows = [[1]];
    first() {
      return this.rows[0][0];
    }
  }
  class Secret {
    #value = 5;
    value() {
      return this.#value;
    }
  }
  const facts: any = { table: new Table(), secret: new Secret(), bytes: Buffer.from([1]), when: new Date(0) };
  Object.assign(facts, { byName: new Map([["a", facts.table]]), all: new Set([facts.table]), self: facts });
  const actionSpace = new Dict({ share: new Box("float64", [2], 0, 1) });
  actionSpace.seed(3);
  const view = isolatedView({ facts, actionSpace } as unknown as EnvView<unknown, unknown, unknown, any>);
  view.facts.byName.get("a").rows[0][0] = 2;
  view.facts.bytes[0] = 2;
  view.facts.when.setTime(2);
  expect([view.facts.table.first(), view.facts.secret.value()]).toEqual([2, 5]);
  expect(view.facts.self === view.facts && view.facts.all.has(view.facts.table)).toBe(true);
  expect([facts.table.first(), facts.bytes[0], facts.when.getTime()]).toEqual([1, 1, 0]);
  expect(view.actionSpace.sample()).toEqual(actionSpace.sample());
});
