import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { z } from "zod";
import { constellationField, fileField, geoPointField, timeField } from "./fields.js";
import { scenarioJsonSchema } from "./json-schema.js";
import { envOfScenarioFile } from "./layers.js";
import { resolveScenario } from "./resolve.js";
import { mangled, readOrRefuse, scratchFiles } from "./scenario.fixture.js";

const write = scratchFiles();
const definition = {
  id: "Demo-v0",
  description: "A schema to resolve against.",
  schema: z.strictObject({
    steps: z.int().min(1).max(1000).default(10),
    time: timeField,
    constellation: constellationField({
      planes: 6,
      satellitesPerPlane: 11,
      altitudeKm: 780,
      inclinationDeg: 86,
      phasing: 2,
      pattern: "star",
    }),
    centre: geoPointField.default({ latDeg: 1, lonDeg: 2 }),
    users: z.strictObject({ file: fileField, count: z.int().default(5) }).prefault({}),
    sites: z.array(geoPointField).default([{ latDeg: 3, lonDeg: 4 }]),
    load: z.union([z.number(), z.strictObject({ peak: z.number() })]).default(1),
  }),
  presets: {
    plain: { description: "", settings: {} },
    crowded: { description: "", settings: { steps: 20, users: { count: 50 } } },
  },
};
const resolved = (source?: any, set?: any) => resolveScenario(definition, source, set);

describe("layers", () => {
  test("defaults, a preset, files, an object and set lie in that order", () => {
    write("base/base.json", '{\n\t"extends": "crowded",\n\t"steps": 30,\n\t"users": { "file": "u.csv" }\n}');
    const child = write(
      "child.yaml",
      "$schema: x\nversion: 1\nenv: Demo-v0\nextends: base/base.json\nload: 2\ntime: 2026-05-30T12:00:00Z",
    );
    const scenario = resolved({ extends: child, load: 3, steps: undefined }, { "constellation.planes": 7 });
    expect(scenario).toMatchObject({
      steps: 30,
      load: 3,
      time: "2026-05-30T12:00:00Z",
      users: { count: 50, file: join(dirname(child), "base", "u.csv") },
      constellation: { planes: 7, altitudeKm: 780 },
    });
    expect(resolved(JSON.parse(JSON.stringify(scenario)))).toEqual(scenario);
    expect(resolved(pathToFileURL(child))).toEqual(resolved(child));
  });

  test("a path outside a file starts at the working folder", () => {
    expect(resolved({}, { "users.file": "u.csv" }).users.file).toBe(resolve("u.csv"));
  });

  test("a changed file is read again", () => {
    expect(resolved(write("edited.yaml", "steps: 1")).steps).toBe(1);
    expect(resolved(write("edited.yaml", "steps: 22")).steps).toBe(22);
  });

  test("set reaches into lists and groups that only the defaults have", () => {
    const scenario = resolved("plain", {
      "sites.0.latDeg": 9,
      "sites[1]": { latDeg: 5, lonDeg: 6 },
      "centre.latDeg": 8,
    });
    expect(scenario.sites).toEqual([
      { latDeg: 9, lonDeg: 4 },
      { latDeg: 5, lonDeg: 6 },
    ]);
    expect(scenario.centre).toEqual({ latDeg: 8, lonDeg: 2 });
    expect(resolved().sites).toEqual([{ latDeg: 3, lonDeg: 4 }]);
    expect(() => resolved({}, { "sites.5.latDeg": 1 })).toThrow("sites is a list of 1");
  });

  test("a file's environment is found through what it extends", () => {
    write("named.yaml", "env: Other-v0");
    expect(envOfScenarioFile(write("heir.yaml", "extends: named.yaml"))).toBe("Other-v0");
    expect(envOfScenarioFile(write("self.yaml", "extends: self.yaml"))).toBeUndefined();
    expect(envOfScenarioFile("crowded")).toBeUndefined();
  });
});

describe("refusals", () => {
  test.each(
    [
      ["steps: 3\nusers:\n  cuont: 4", 'line 3: users.cuont: unknown setting. Did you mean "count"?'],
      ["altitudeKm: 500", 'Did you mean "constellation.altitudeKm"?'],
      ["extend: crowded", 'Did you mean "extends"?'],
      [
        "sites:\n  - latDeg: 1\n    lonDeg: 2\n  - lat: 1",
        'line 4: sites.1.lat: unknown setting. Did you mean "latDeg"?',
      ],
      ["load:\n  peek: 2", 'line 2: load.peek: unknown setting. Did you mean "peak"?'],
      ['{\n"steps": 5000\n}', "line 2: steps: must be at most 1000, not 5000."],
      ["steps: 1,5", 'line 1: steps: must be a number, not the text "1,5".'],
      ["steps: 1.5", "must be a whole number"],
      ["constellation:\n  pattern: Delta", 'Did you mean "delta"?'],
      ["constellation: { planes: 1000, satellitesPerPlane: 1000 }", "over the limit of 200,000 satellites"],
      ["\ntime: 30/05/2026", 'line 2: time: "30/05/2026" is not a time'],
      ["steps: 1\nsteps: 2", "line 2: not valid YAML or JSON"],
      ["steps: 1\n---\nsteps: 2", "second document"],
      ["\nextends: crouded", 'line 2: Unknown scenario "crouded". Did you mean "crowded"?'],
      ["extends: gone.yaml", "gone.yaml: no such file"],
      ["extends: [plain]", "extends must be one"],
      ["extends: bad.yaml", "goes in a circle"],
      ["version: 2", "Update leo-beam-gym"],
      ["env: Other-v0", 'is for "Other-v0", not Demo-v0'],
      ["users: &loop { again: *loop }", "contains itself"],
      ["# nothing", "is empty"],
      ["name,lat,lon", "is not a scenario"],
      [`# ${"x".repeat(1_100_000)}`, "over the limit of 1 MB"],
    ].map(([text, message]) => ({ text, message })),
  )("$message", ({ text, message }) => {
    const path = write("bad.yaml", text);
    expect(() => resolved(path)).toThrow(message);
    expect(readOrRefuse(path, () => resolved(path))).toBeUndefined();
  });

  test("the layer that holds the value is the one named", () => {
    const parent = write("parent.yaml", "\n\nsteps: 0");
    const child = write("innocent.yaml", "extends: parent.yaml");
    expect(() => resolved(child)).toThrow(`${parent}, line 3: steps`);
    expect(() => resolved(child, { steps: -1 })).toThrow(/^steps: must be at least 1, not -1/);
  });

  test("no key reaches a prototype", () => {
    const text = '{"users": {"__proto__": {"polluted": 1}}}';
    expect(() => resolved(write("proto.json", text))).toThrow("users.__proto__");
    expect(() => resolved(JSON.parse(text))).toThrow("users.__proto__");
    expect(() => resolved({}, { "__proto__.polluted": 1 })).toThrow("not a setting's path");
    expect(() => resolved({}, { "constructor.prototype.polluted": 1 })).toThrow("unknown setting");
    expect(() => resolved("constructor")).toThrow("Unknown scenario");
    expect("polluted" in {}).toBe(false);
  });

  test("a source of another type", () => {
    for (const source of [null, 3, []]) expect(() => resolved(source)).toThrow("scenario must be");
  });
});

describe("mangled files", () => {
  const settings = {
    extends: "crowded",
    steps: 7,
    constellation: { planes: 8, pattern: "delta" },
    sites: [{ latDeg: 5, lonDeg: 6 }],
  };
  const jsonSchema = z.fromJSONSchema(scenarioJsonSchema(definition));

  test.each([
    ["YAML", stringify(settings)],
    ["JSON", JSON.stringify(settings, null, 2)],
  ])("%s resolves to a valid scenario or is refused by name", (_, text) => {
    expect(resolved(write("whole", text))).toEqual(resolved(settings));
    let count = 0;
    fc.assert(
      fc.property(mangled(text), (damaged) => {
        const path = write(`mangled-${count++}`, damaged);
        const scenario = readOrRefuse(path, () => resolved(path));
        if (!scenario) return;
        expect(resolved(scenario)).toEqual(scenario);
        expect(jsonSchema.safeParse(scenario).success).toBe(true);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  test("the JSON Schema takes a file's own keys and refuses unknown ones", () => {
    expect(jsonSchema.safeParse({ ...settings, $schema: "x", version: 1, env: "Demo-v0" }).success).toBe(
      true,
    );
    for (const bad of [{ step: 1 }, { users: { cuont: 1 } }, { steps: 0 }, { env: "Other-v0" }]) {
      expect(jsonSchema.safeParse(bad).success).toBe(false);
    }
  });
});
