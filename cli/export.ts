import type { Command } from "commander";
import { addImportFlag } from "./flags.js";
import { print, printJson } from "./output.js";
import { checkOutputFile } from "./output-file.js";

interface ExportFlags {
  out: string;
  env?: string;
  reward?: string;
  overwrite?: boolean;
  json?: boolean;
}

export function addExportCommand(program: Command): void {
  addImportFlag(program.command("export").description("write a network's weights as a safetensors file"))
    .argument("<agent>", "a shipped network, such as graph-gen, a run's folder or a checkpoint")
    .requiredOption("--out <file.safetensors>", "where to write them")
    .option("--env <id>", "the environment of the shipped network (default: BeamFrequency-v0)")
    .option("--reward <name>", "pick the shipped weights that were trained for this reward")
    .option("--overwrite", "replace that file")
    .option("--json", "print what was written as one JSON document")
    .action(async (agent: string, flags: ExportFlags) => {
      checkOutputFile(flags, ".safetensors");
      const { exportWeights } = await import("../tools/export/export.js");
      const exported = exportWeights({ ...flags, agent });
      const { policy, env, tensors } = exported;
      if (flags.json) printJson({ ...exported, path: flags.out });
      else print(`${flags.out}: ${Object.keys(tensors).length} tensors of ${policy} for ${env}`);
    });
}
