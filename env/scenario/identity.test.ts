import { describe, expect, it } from "vitest";
import { z } from "zod";
import { definitionOf } from "../make.js";
import { scenarioChanges, scenarioHash } from "./identity.js";
import { resolveScenario } from "./resolve.js";

// As each one's first release wrote them for the default scenarios.
const RELEASED_HASHES = {
  "BeamFrequency-v0": "3b30717c969bc824",
  "BeamHopping-v0": "5cd219720e60622f",
  "BeamRevisit-v0": "334d8aa83b3eba02",
  "BeamDirection-v0": "88c7f641b9320be1",
  "BeamPlacement-v0": "a1ad7204392a6936",
  "BeamConstellation-v0": "2c042164e1416eb8",
};

/** The environment as a later version might have it, with new settings at the top and in a group. */
function later(id: string) {
  const { schema, presets } = definitionOf(id);
  const { shape } = schema as z.ZodObject;
  const grown = z.strictObject({
    added: z.strictObject({ on: z.boolean().default(false), level: z.number().default(3) }).prefault({}),
    ...shape,
    rain: shape.rain
      .unwrap()
      .extend({ cells: z.array(z.number()).default([]) })
      .prefault({}),
  });
  return { id, presets, schema: grown };
}

describe.each(Object.entries(RELEASED_HASHES))("%s with later settings", (id, released) => {
  const definition = later(id);
  const resolved = (set = {}) => resolveScenario(definition, {}, set) as object;
  const hash = (set = {}) => scenarioHash(id, resolved(set), definition.schema);

  it("keeps its released hash while they are at their defaults", () => {
    expect(hash()).toBe(released);
    expect(hash({ "added.level": 3 })).toBe(released);
  });

  it("has another hash for each changed setting, old or new", () => {
    const changes = [{}, { steps: 7 }, { "added.on": true }, { "added.level": 4 }, { "rain.cells": [1] }];
    expect(new Set(changes.map((set) => hash(set))).size).toBe(changes.length);
  });

  it("names only the settings that differ from a scenario stored without them", () => {
    const stored = resolveScenario(definitionOf(id), {}, { steps: 7 }) as object;
    expect(scenarioChanges(definition.schema, stored, resolved({ steps: 7 }))).toEqual([]);
    expect(scenarioChanges(definition.schema, stored, resolved({ steps: 8, "added.on": true }))).toEqual([
      "added.on false, not true",
      "steps 7, not 8",
    ]);
  });
});
