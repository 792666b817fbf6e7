import { existsSync, statSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../runtime/errors.js";
import { writeWhole } from "../runtime/write-file.js";
import { print, printJson } from "./output.js";

interface PlaygroundFlags {
  out: string;
  overwrite?: boolean;
  json?: boolean;
}

export function addPlaygroundCommand(program: Command): void {
  program
    .command("playground")
    .description("write a page in which two agents play BeamFrequency live")
    .option("--out <file>", "the HTML file to write", "playground.html")
    .option("--overwrite", "replace that file")
    .option("--json", "print the page's path as JSON")
    .action(async ({ out, overwrite, json }: PlaygroundFlags) => {
      if (out === "" || /[\\/]$/.test(out) || (existsSync(out) && statSync(out).isDirectory())) {
        throw new InputError(`--out "${out}" is a folder. Name a file, such as playground.html.`);
      }
      if (existsSync(out) && !overwrite)
        throw new InputError(`${out} exists. Add --overwrite to replace it.`);
      writeWhole(out, (await import("../tools/playground/page.js")).renderPlayground());
      if (json) printJson({ page: out });
      else print(`Open ${out} in a browser. It needs no server and no network.`);
    });
}
