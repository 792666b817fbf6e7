import fc from "fast-check";
import { expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import { withPlainArrays } from "../../env/core/plain-data.js";
import { registerToy } from "../../env/core/toy.fixture.js";
import { Box, Dict, make, makeVec } from "../../env/index.js";
import { benchmark } from "../../eval/benchmark/benchmark.js";
import { evaluate } from "../../eval/evaluate.js";
import { changesOf } from "./batches.js";
import { encodeMessage, packerOf, RequestReader } from "./framing.js";
import { Patience } from "./patience.js";
import { serve } from "./server.js";

const env = registerToy();
const LIMIT = 2000;
const SERVE = { queue: [0], effort: [1, 0.5] };
const START = [
  { op: "make", env },
  { op: "reset", handle: 1, seed: 3 },
];
const plain = (value: unknown) => JSON.parse(JSON.stringify(value, withPlainArrays));

async function exchange(requests: (object | string | Buffer)[], chunkBytes = 1e6): Promise<any[]> {
  const input = Buffer.concat(
    requests.map((request) => {
      if (typeof request === "string") return Buffer.from(request);
      return Buffer.isBuffer(request) ? request : encodeMessage(request, false);
    }),
  );
  const chunks = Array.from({ length: Math.ceil(input.length / chunkBytes) }, (_, index) =>
    input.subarray(index * chunkBytes, (index + 1) * chunkBytes),
  );
  const replies: unknown[] = [];
  const reader = new RequestReader(1e6);
  await serve(
    chunks,
    (reply) => replies.push(...[...reader.push(reply)].map(({ request }) => request)),
    LIMIT,
    { evaluate, benchmark },
  );
  return replies;
}

test("gives the library's episode, in JSON and in bytes, however the input is cut", async () => {
  const local = make(env);
  local.reset({ seed: 3 });
  const expected = [local.step(SERVE), local.step(SERVE)];
  const action = { queue: Int32Array.of(0), effort: Float64Array.of(1, 0.5) };
  const binary = encodeMessage({ id: "é", op: "step", handle: 1, action, binary: true }, true);
  for (const chunkBytes of [1, 7, 1e6]) {
    const replies = await exchange(
      [...START, "\r\n", { id: 5, op: "step", handle: 1, action: SERVE }, binary],
      chunkBytes,
    );
    expect(replies.slice(2)).toEqual([
      { id: 5, result: plain(expected[0]) },
      { id: "é", result: expected[1], bytes: 32 },
    ]);
  }
});

test("a packed observation holds the fields in order, each from a multiple of 8 bytes", () => {
  const space = new Dict({ b: new Box("uint8", [3], 0, 9), a: new Box("int32", [1], -9, 9) });
  const packed = packerOf(space)({ a: Int32Array.of(-2), b: Uint8Array.of(1, 2, 3) });
  expect([...packed]).toEqual([1, 2, 3, 0, 0, 0, 0, 0, 254, 255, 255, 255, 0, 0, 0, 0]);
});

test("acts as the library's agent does, also through flat spaces, and restores", async () => {
  const local = make(env);
  const agent = await makeAgent("random", local);
  agent.reset?.(3);
  const action: any = agent.act(local.reset({ seed: 3 }).observation);
  const stepped = local.step(action);
  const replies = await exchange([
    ...START,
    { op: "act", handle: 1, agent: "random" },
    { op: "restore", handle: 1, snapshot: local.snapshot() },
    { op: "snapshot", handle: 1 },
    { op: "metrics", handle: 1 },
    { op: "make", env, flatAction: true, flatObservation: true },
    { op: "reset", handle: 2, seed: 3 },
    { op: "act", handle: 2, agent: "random" },
  ]);
  const [, , acted, restored, snapshot, metrics, made, , flat] = replies.map(({ result }) => result);
  expect(acted.action).toEqual(plain(action));
  expect(restored.observation).toEqual(plain(stepped.observation));
  expect([snapshot.snapshot, metrics.metrics]).toEqual([local.snapshot(), local.metrics()]);
  expect(made.observationSpace).toEqual({ kind: "box", dtype: "float32", shape: [4], low: -1, high: null });
  expect(flat.action[1]).toBeCloseTo(action.effort[0] - 1, 12);
});

test("steps a batch, and acts for it while an autoreset is due", async () => {
  const options = { count: 2, set: { steps: 1 } };
  const local = makeVec(env, options);
  local.reset({ seed: [4, 9] });
  const replies = await exchange([
    { op: "make", env, ...options },
    { op: "reset", handle: 1, seed: [4, 9] },
    { op: "step", handle: 1, action: [SERVE, SERVE] },
    { op: "act", handle: 1, agent: "random" },
  ]);
  expect(replies[2].result).toEqual(plain(local.step([SERVE, SERVE])));
  expect(local.actionSpace.contains(replies[3].result.action)).toBe(true);
});

test.each<[object | string, string, RegExp]>([
  ["{not json\n", "malformed", /not JSON/],
  ["[1]\n", "malformed", /must be an object/],
  [{}, "malformed", /needs an "op"/],
  [{ op: "stepp" }, "malformed", /Did you mean "step"/],
  [{ op: "constructor" }, "malformed", /Unknown op/],
  [{ op: "reset", handle: 1, sead: 1 }, "malformed", /Did you mean "seed"/],
  [{ op: "reset" }, "malformed", /"handle"/],
  [{ op: "hello", bytes: -1 }, "malformed", /"bytes"/],
  [
    { op: "step", handle: 1, action: { $array: ["float64", 0, 1] } },
    "malformed",
    /within the request's 0 bytes/,
  ],
  [`{"op":"step","handle":1,"action":${"[".repeat(99)}${"]".repeat(99)}}\n`, "malformed", /nested/],
  [`${"x".repeat(LIMIT + 1)}\n`, "too-large", /--max-request-mb/],
  [`{"op":"hello","bytes":${2 * LIMIT}}\n${"x\n".repeat(LIMIT)}`, "too-large", /4000 bytes/],
  [{ op: "hello", protocol: 2 }, "version", /speaks 1/],
  [{ op: "make", env: "Toy-v1" }, "input", /Did you mean "Toy-v0"/],
  [{ op: "make", env, count: 1e9 }, "input", /count/],
  [{ op: "step", handle: 7, action: SERVE }, "input", /handle 7/],
  [{ op: "step", handle: 1, action: { ...SERVE, effort: [1, null] } }, "input", /action\.effort\[1\]/],
  [{ op: "reset", handle: 1, seed: [1] }, "input", /count/],
  [{ op: "restore", handle: 1, snapshot: {} }, "input", /snapshot/],
  [{ op: "act", handle: 1, agent: "randm" }, "input", /Did you mean "random"/],
])("bad request %# gets one error, and the episode goes on", async (bad, code, message) => {
  const step = { op: "step", handle: 1, action: SERVE };
  const [, , refusal, ...after] = await exchange([...START, bad, step], 512);
  expect(refusal.error).toEqual({ code, message: expect.stringMatching(message) });
  expect(after).toEqual((await exchange([...START, step])).slice(2));
});

test("tells a broken constraint from bad input, and forgets a closed handle", async () => {
  const step = { op: "step", handle: 1, action: { ...SERVE, effort: [2, 2] } };
  const replies = await exchange([
    { op: "make", env, strict: true },
    START[1],
    step,
    { op: "close", handle: 1 },
    step,
  ]);
  expect(replies.map(({ error }) => error?.code)).toEqual([
    undefined,
    undefined,
    "constraint",
    undefined,
    "input",
  ]);
});

test("answers a last line with no newline, and a payload that is cut short", async () => {
  expect(await exchange(['{"op":"hello"}'])).toMatchObject([{ result: { protocol: 1 } }]);
  expect(await exchange(['{"id":1,"op":"hello","bytes":9}\nabc'])).toMatchObject([
    { id: 1, error: { code: "malformed" } },
  ]);
});

test("any JSON in any field gets a result or a client's error", async () => {
  const fields = {
    make: ["set", "scenario", "count"],
    step: ["action"],
    reset: ["seed", "mask"],
    restore: ["snapshot"],
  };
  const places = Object.entries(fields).flatMap(([op, names]) => names.map((name) => [op, name]));
  const property = fc.asyncProperty(
    fc.constantFrom(...places),
    fc.jsonValue({ maxDepth: 2 }),
    async ([op, name], value) => {
      const replies = await exchange([
        ...START,
        { op, ...(op === "make" ? { env } : { handle: 1 }), [name]: value },
      ]);
      expect(replies).toHaveLength(3);
      expect(replies[2].error?.code).not.toBe("internal");
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a batch resends only the rows that changed, and all to a client that has missed a reply", () => {
  const changes = changesOf(new Dict({ a: new Box("int32", [1], 0, 9), b: new Box("uint8", [2], 0, 9) }), 2);
  const same = { a: [1], b: [2, 3] };
  const first = changes([same, same], 0);
  expect([...first.changed]).toEqual([1, 1, 1, 1]);
  const second = changes([same, { a: [1], b: [2, 4] }], first.serial);
  expect([...second.changed]).toEqual([0, 0, 0, 1]);
  expect([...second.observation.subarray(0, 2)]).toEqual([2, 4]);
  expect([...changes([same, same], first.serial).changed]).toEqual([1, 1, 1, 1]);
});

test("an evaluation asks the client for its agent's actions, and gives the library's results", async () => {
  const choice = { env, set: { steps: 2 }, episodes: 1, seed: 3 };
  const start = { op: "evaluate", ...choice, agents: [{ name: "mine" }] };
  const [answer, act] = [{ op: "answer" }, { op: "answer", action: SERVE }];
  const replies = await exchange([
    answer,
    start,
    start,
    answer,
    act,
    act,
    start,
    { ...answer, error: "No." },
  ]);
  const { results } = await evaluate({ ...choice, agents: { mine: { act: () => SERVE } } });
  expect(replies[0].error.message).toContain("Nothing was asked");
  expect(replies[1].result.ask).toMatchObject({ agent: "mine", seed: 3, env: { id: env } });
  expect(replies[2].error.message).toContain("waiting for an answer");
  expect(replies[5].result.done.results[0].episodes).toEqual(results[0].episodes);
  expect(replies[7].error).toEqual({ code: "input", message: 'Agent "mine", seed 3: reset failed: No.' });
});

test("polls only while requests are prompt and cores are free", () => {
  let queuedMs = 0;
  const patience = new Patience(() => queuedMs);
  patience.noteWait(0.1);
  expect(patience.shouldPoll(1000)).toBe(true);
  patience.noteWait(5);
  expect(patience.shouldPoll(1010)).toBe(false);
  patience.noteWait(0.1);
  queuedMs = 50;
  expect([1100, 2000, 2200].map((nowMs) => patience.shouldPoll(nowMs))).toEqual([false, false, true]);
});
