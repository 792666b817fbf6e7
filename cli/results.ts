import { type Report, removeReport, saveReport } from "../report/save.js";
import { kindOf, type Results, saveResults } from "../tools/redraw/kinds.js";
import type { OutputFlags } from "./flags.js";
import { printStatus } from "./output.js";

/** Follows the saving of the results, so that nothing in a report can cost them. */
export async function writeReport(
  folder: string,
  flags: Pick<OutputFlags, "json" | "report">,
  draw: () => Promise<Report>,
): Promise<void> {
  removeReport(folder);
  if (flags.report !== false) printStatus(flags, `Report: ${saveReport(folder, await draw())}`);
}

/** Saves and draws a command's results, says where they are, and gives that folder. */
export async function publish(record: Results, flags: OutputFlags): Promise<string> {
  const folder = saveResults(record, flags);
  printStatus(flags, `\nResults: ${folder}`);
  await writeReport(folder, flags, () => kindOf(record).page(record));
  return folder;
}
