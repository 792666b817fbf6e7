import type { Report } from "../report/save.js";
import type { OutputFlags } from "./flags.js";
import { printStatus } from "./output.js";

/** Follows the saving of the results, so that nothing in a report can cost them. */
export async function writeReport(
  folder: string,
  flags: Pick<OutputFlags, "json" | "report">,
  draw: () => Promise<Report>,
): Promise<void> {
  const { removeReport, saveReport } = await import("../report/save.js");
  removeReport(folder);
  if (flags.report !== false) printStatus(flags, `Report: ${saveReport(folder, await draw())}`);
}
