import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { readResultsFile } from "../eval/saved.js";
import { toLatex, toMarkdown } from "../report/text-table.js";
import { InputError } from "../runtime/errors.js";
import { checkDestination, saveFiles } from "../runtime/results-folder.js";
import { type RedrawOptions, redraw } from "../tools/redraw/redraw.js";
import type { OutputFlags } from "./flags.js";
import { print, printJson } from "./output.js";
import { writeReport } from "./results.js";

export interface ReportFlags extends RedrawOptions, Omit<OutputFlags, "report"> {
  format: "html" | "markdown" | "latex";
}

const TABLE_FORMATS = {
  markdown: { file: "report.md", write: toMarkdown },
  latex: { file: "report.tex", write: toLatex },
};

function writeTables(given: string[], flags: ReportFlags, format: keyof typeof TABLE_FORMATS): void {
  const { file, write } = TABLE_FORMATS[format];
  const { record, tables } = redraw(given, flags);
  const text = write(tables());
  if (flags.out !== undefined) checkDestination(flags, [file]);
  if (flags.json) printJson(record);
  else print(text.trimEnd());
  if (flags.out !== undefined)
    console.error(`Tables: ${join(saveFiles(flags, "report", { [file]: text }, [file]), file)}`);
}

/** The saved results themselves are never written to. */
async function writePage(given: string[], flags: ReportFlags): Promise<void> {
  const { out, metrics, agents, baseline } = flags;
  const { record, page, save } = redraw(given, flags);
  const folders = given.map((each) => dirname(readResultsFile(each).path));
  const isSource =
    out !== undefined && existsSync(out) && folders.some((each) => realpathSync(each) === realpathSync(out));
  const isWhole = given.length === 1 && (metrics ?? agents ?? baseline) === undefined;
  if (isSource && !isWhole)
    throw new InputError(`${out} holds results that this report reads. Give another folder with --out.`);
  const isInPlace = isWhole && (out === undefined || isSource);
  checkDestination(isInPlace ? { out: folders[0], overwrite: true } : flags);
  const report = await page();
  if (flags.json) printJson(record);
  const folder = isInPlace ? folders[0] : (save?.(flags) ?? saveFiles(flags, "report", {}));
  await writeReport(folder, flags, async () => report);
}

export async function runReport(given: string[], flags: ReportFlags): Promise<void> {
  try {
    if (flags.format === "html") await writePage(given, flags);
    else writeTables(given, flags, flags.format);
  } catch (error) {
    // Not every field of a saved file is checked before it is drawn.
    if (!(error instanceof TypeError)) throw error;
    throw new InputError(
      `${given.join(", ")}: a field of the results is missing or damaged (${error.message}).`,
    );
  }
}
