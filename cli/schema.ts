import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../runtime/errors.js";
import { writeAllWhole, writeFailure } from "../runtime/write-file.js";
import { addImportFlag } from "./flags.js";
import { print, printJson } from "./output.js";

interface SchemaFlags {
  env?: string;
  out?: string;
  overwrite?: boolean;
  json?: boolean;
}

export function addSchemaCommand(program: Command): void {
  addImportFlag(
    program
      .command("schema")
      .description("print the JSON Schema of an environment's scenario files")
      .option("--env <id>", "the environment (default: BeamFrequency-v0, or all with --out)")
      .option("--out <dir>", "write ID.schema.json there instead")
      .option("--overwrite", "replace schemas in that folder that differ")
      .option("--json", "print one JSON document, as is done without --out"),
  ).action(async (flags: SchemaFlags) => {
    const { allDefinitions, DEFAULT_ENV_ID, definitionOf } = await import("../env/make.js");
    const { scenarioJsonSchema } = await import("../env/scenario/json-schema.js");
    const { env, out, overwrite = false } = flags;
    if (out === undefined) return printJson(scenarioJsonSchema(definitionOf(env ?? DEFAULT_ENV_ID)));
    const files = (env === undefined ? allDefinitions() : [definitionOf(env)]).map((definition) => ({
      path: join(out, `${definition.id}.schema.json`),
      text: `${JSON.stringify(scenarioJsonSchema(definition), null, 2)}\n`,
    }));
    writeAll(out, files, overwrite);
    const written = files.map(({ path }) => path);
    if (flags.json) printJson({ written });
    else print(written.join("\n"));
  });
}

function writeAll(folder: string, files: { path: string; text: string }[], overwrite: boolean): void {
  try {
    const changed = files.find(({ path, text }) => existsSync(path) && readFileSync(path, "utf8") !== text);
    if (changed && !overwrite)
      throw new InputError(`${changed.path} exists and differs. Add --overwrite to replace it.`);
    writeAllWhole(Object.fromEntries(files.map(({ path, text }) => [path, text])));
  } catch (error) {
    throw writeFailure(`Cannot write to ${folder}`, error);
  }
}
