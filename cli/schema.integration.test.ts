import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { allDefinitions, DEFAULT_ENV_ID, definitionOf } from "../env/make.js";
import { scenarioJsonSchema } from "../env/scenario/json-schema.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { scratchFiles } from "../env/scenario/scenario.fixture.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const REGENERATE = "run: npm run -s beamgym -- schema --out schema --overwrite";
const write = scratchFiles();
const read = (...path: string[]) => readFileSync(join(ROOT, ...path), "utf8");
const published = (id: string) => JSON.parse(read("schema", `${id}.schema.json`));
const accepts = (id: string, settings: unknown) =>
  z.fromJSONSchema(published(id)).safeParse(settings).success;
const schemaCommand = (...flags: string[]) =>
  spawnSync(process.execPath, [join(ROOT, "dist/cli/main.js"), "schema", ...flags], { encoding: "utf8" });

/** The code blocks of a page that are scenarios. */
function examplesIn(page: string): string[] {
  const blocks = [...read("docs", page).matchAll(/^```(?:yaml|json)\n(.*?)^```/gms)].map(([, text]) => text);
  return blocks.filter((text) => /^(extends| {2}"extends"):/m.test(text));
}

test("the published schemas are current", () => {
  const definitions = allDefinitions();
  expect(readdirSync(join(ROOT, "schema")).sort(), REGENERATE).toEqual(
    definitions.map(({ id }) => `${id}.schema.json`).sort(),
  );
  for (const definition of definitions) {
    expect(published(definition.id), REGENERATE).toEqual(
      JSON.parse(JSON.stringify(scenarioJsonSchema(definition))),
    );
  }
});

test.each(allDefinitions())(
  "$id: its schema takes every preset, written out or not, and no unknown key",
  (definition) => {
    for (const [name, { settings }] of Object.entries(definition.presets)) {
      expect(accepts(definition.id, settings), name).toBe(true);
      expect(accepts(definition.id, resolveScenario(definition, name)), name).toBe(true);
    }
    expect(accepts(definition.id, { constellation: { plains: 3 } })).toBe(false);
  },
);

test("every scenario in the docs fits a schema", () => {
  const pages = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).filter((page) =>
    page.endsWith(".md"),
  );
  const examples = pages.flatMap(examplesIn);
  expect(examples.length).toBeGreaterThanOrEqual(3);
  for (const text of examples)
    expect(
      allDefinitions().some(({ id }) => accepts(id, parse(text))),
      text,
    ).toBe(true);
});

test("the files of docs/scenarios.md resolve", () => {
  const paths = examplesIn("scenarios.md").map((text) =>
    write(/^# (\S+)/.exec(text)?.[1] ?? "example.json", text),
  );
  const berlin = { steps: 500, users: { file: join(dirname(paths[0]), "data", "terminals.csv") } };
  expect(paths.map((path) => resolveScenario(definitionOf(DEFAULT_ENV_ID), path))).toMatchObject([
    berlin,
    { ...berlin, rain: { rateMmPerH: 30 } },
    {
      steps: 100,
      constellation: { planes: 72, satellitesPerPlane: 22, altitudeKm: 550, inclinationDeg: 53 },
    },
  ]);
});

test("the command prints a schema, and replaces a changed file only when told to", () => {
  expect(JSON.parse(schemaCommand().stdout)).toEqual(published(DEFAULT_ENV_ID));
  const path = write(`out/${DEFAULT_ENV_ID}.schema.json`, "{}");
  expect(schemaCommand("--out", dirname(path)).status).toBe(2);
  expect(readFileSync(path, "utf8")).toBe("{}");
  expect(schemaCommand("--out", dirname(path), "--overwrite").status).toBe(0);
  expect(readdirSync(dirname(path))).toEqual(readdirSync(join(ROOT, "schema")));
  expect(JSON.parse(readFileSync(path, "utf8"))).toEqual(published(DEFAULT_ENV_ID));
});
