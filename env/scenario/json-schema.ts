import { z } from "zod";
import type { EnvDefinition } from "../core/definition.js";
import { SCENARIO_VERSION } from "./layers.js";
import { spellingsOf } from "./spellings.js";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What a user may write for a schema. Draft 7 is the one that editors know best. */
export function inputJsonSchema(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" });
}

/** The JSON Schema of an environment's scenario files. */
export function scenarioJsonSchema(
  definition: Pick<EnvDefinition, "id" | "description" | "schema" | "presets">,
): JsonSchema {
  const { id, description, schema, presets } = definition;
  const { $schema, properties, ...rest } = inputJsonSchema(schema);
  for (const [group, common, stored] of spellingsOf(id)) {
    const fields = (properties?.[group] as JsonSchema | undefined)?.properties;
    if (fields) fields[common] = fields[stored];
  }
  const names = Object.keys(presets);
  return {
    $schema,
    title: `A scenario of ${id}`,
    description,
    ...rest,
    properties: {
      $schema: { type: "string", description: "Where an editor finds this schema." },
      version: { const: SCENARIO_VERSION, description: "The version of the file format." },
      env: { const: id, description: "The environment that the scenario is for." },
      extends: {
        type: "string",
        default: names[0],
        examples: names,
        description: "A preset, or another scenario file relative to this one.",
      },
      ...properties,
    },
  };
}
