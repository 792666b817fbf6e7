import { expect, test } from "vitest";
import { make } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { makeAgent } from "./registry.js";

const ID = "BeamFrequency-v0";
const env = make(ID);
const agent = await makeAgent("full-reuse", env);
const smaller = make(ID, { set: { "users.count": 20 } });

test.each<[string, () => unknown, RegExp]>([
  ["no id", () => make(undefined as never), /environment must be given by name/],
  ["a scenario for the options", () => make(ID, "paper" as never), /takes an object/],
  ["a misspelt seed", () => env.reset({ sed: 7 } as never), /no option "sed"/],
  ["a seed as text", () => env.reset({ seed: "7" as never }), /the string "7"/],
  ["an id for the environment", () => makeAgent("gnn", ID as never), /makeAgent\("gnn", env\)/],
  ["a Python module", () => makeAgent("./mine.py", env), /leo_beam_gym\.evaluate/],
  ["a whole reset result", () => agent.act(env.reset({ seed: 0 }) as never), /observation.slot is missing/],
  [
    "another scenario's observation",
    () => agent.act(smaller.reset({ seed: 0 }).observation),
    /20 numbers, not 96/,
  ],
])("the library's first steps explain %s", async (_, call, message) => {
  const outcome = (async () => call())();
  await expect(outcome).rejects.toThrow(InputError);
  await expect(outcome).rejects.toThrow(message);
});

test("an agent says which task's constants it has, and which reward its weights learned", async () => {
  const noticesOf = async (name: string, options: object) =>
    (await makeAgent(name, make("BeamFrequency-v0", options))).notices;
  expect(await noticesOf("tuned-search", { set: { "users.count": 200 } })).toEqual([
    expect.stringContaining("`crowded`"),
  ]);
  expect(await noticesOf("graph-gen", { reward: "deadline" })).toEqual([]);
  expect(await noticesOf("full-reuse", {})).toEqual([]);
  for (const name of ["graph-gen", "gnn"])
    expect((await noticesOf(name, { reward: () => 0 }))?.[0]).toMatch(/trained for the reward latency, not /);
});
