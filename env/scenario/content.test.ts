import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import { make } from "../index.js";
import { isContent } from "./content.js";

const pathOf = (name: string) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
const withUsers = (file: unknown) => make("BeamFrequency-v0", { set: { "users.file": file } });

test.each([
  ["fill-value.csv", (bytes: Buffer) => `${bytes}`],
  ["kml-table.kml", (bytes: Buffer) => `${bytes}`.replaceAll("\n", "")],
  ["far-cell.xlsx", (bytes: Buffer) => bytes],
  ["code-page.csv", (bytes: Buffer) => new Uint8Array(bytes).buffer],
])("the content of %s stands for its path", (name, contentOf) => {
  const path = pathOf(`io/fixtures/${name}`);
  const [byPath, byContent] = [path, contentOf(readFileSync(path))].map(withUsers);
  expect(byContent.reset({ seed: 1 })).toEqual(byPath.reset({ seed: 1 }));
  expect(byContent.notices).toEqual(
    byPath.notices.map((notice) => notice.replaceAll(path, "the given file")),
  );
  const stored = JSON.parse(JSON.stringify(byContent.scenario));
  expect(make("BeamFrequency-v0", { scenario: stored }).restore(byPath.snapshot())).toBeDefined();
});

test("a scenario and a checkpoint may be text", async () => {
  const env = make("BeamFrequency-v0", { scenario: "extends: hotspots\nsteps: 7" });
  expect(env.scenario).toEqual(
    make("BeamFrequency-v0", { scenario: "hotspots", set: { steps: 7 } }).scenario,
  );
  const text = readFileSync(pathOf("checkpoints/beam-frequency/gnn.json"), "utf8");
  const { observation } = env.reset({ seed: 1 });
  expect((await makeAgent(text, env)).act(observation)).toEqual(
    (await makeAgent("gnn", env)).act(observation),
  );
  await expect(makeAgent(text.slice(0, 99), env)).rejects.toThrow(/^The given checkpoint is damaged/);
});

test("errors name the content, and do not quote it", () => {
  expect(() => withUsers("lat,lon\n95,1")).toThrow(/^the given file, line 2/);
  const set = { "users.file": "lat,lon\n50,1", "area.centre": { latDeg: 0, lonDeg: 0 } };
  expect(() => make("BeamFrequency-v0", { set })).toThrow(/^the given file: no row is within/);
  expect(() => withUsers(new Blob([]))).toThrow("arrayBuffer");
});

test.each(["[2026] sites.csv", "{a}", "[old]", "C:\\data\\a.csv", "data:2026.csv"])("%s is a path", (path) =>
  expect(isContent(path)).toBe(false),
);
