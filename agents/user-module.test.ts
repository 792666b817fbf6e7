import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { registerToy } from "../env/core/toy.fixture.js";
import { make } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { loadAgentModule } from "./user-module.js";

const folder = mkdtempSync(join(tmpdir(), "agent-module-"));
afterAll(() => rmSync(folder, { recursive: true }));
let written = 0;

async function actOf(source: string, extension = "mjs") {
  const path = join(folder, `agent${written++}.${extension}`);
  writeFileSync(path, source);
  const env = make(registerToy());
  const policy = await (await loadAgentModule(path)).create(env);
  policy.reset?.(2);
  return policy.act(env.reset({ seed: 0 }).observation);
}

const action = (queue: string) => `({ queue: [${queue}], effort: [1, 0] })`;
const LAST = action("env.scenario.queues - 1");

test.each([
  ["a factory", `export default (env) => ({ act: () => ${LAST} });`, "mjs"],
  ["an async factory", `export default async function (env) { return { act: () => ${LAST} }; }`, "mjs"],
  [
    "a class",
    `export default class { reset(seed) { this.seed = seed; } act() { return ${action("this.seed")}; } }`,
    "mjs",
  ],
  ["a class with fields", `export default class { constructor(env) { this.act = () => ${LAST}; } }`, "mjs"],
  ["an object", `export default { queue: 2, act() { return ${action("this.queue")}; } };`, "mjs"],
  ["a definition", `export default { create: (env) => ({ act: () => ${LAST} }) };`, "mjs"],
  ["a named act", `export const act = () => ${action("2")};`, "mjs"],
  [
    "TypeScript",
    `enum Q { Last = 2 }\nexport default (): object => ({ act: () => ${action("Q.Last")} });`,
    "ts",
  ],
  ["CommonJS", `module.exports = (env) => ({ act: () => ${LAST} });`, "cjs"],
  ["compiled CommonJS", `exports.default = (env) => ({ act: () => ${LAST} });`, "cjs"],
])("loads %s", async (_, source, extension) => {
  expect(await actOf(source, extension)).toEqual({ queue: Int32Array.of(2), effort: Float64Array.of(1, 0) });
});

test.each([
  ["export const other = 1;", /exports no agent/],
  ["export default () => ({});", /gave no act function/],
  ["throw new Error('early');", /could not be loaded.*early/],
  ["export default () => { throw new Error('no'); };", /could not be made.*no/],
  ["\nexport const act = (observation) => observation.missing.length;", /mjs:2: act failed: TypeError/],
  ["export const act = async () => ({});", /cannot be async/],
  [`export const act = () => ${action("9")};`, /action\.queue\[0\] is 9/],
])("names the module and the fault in: %s", async (source, message) => {
  const error: any = await actOf(source).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain(folder);
});

test("says where it looked for a missing module", async () => {
  await expect(loadAgentModule("./absent.js")).rejects.toThrow(join(process.cwd(), "absent.js"));
});
