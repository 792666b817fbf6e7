import { type Command, Option } from "commander";
import { addImportFlag, parseNames } from "./flags.js";
import type { ReportFlags } from "./run-report.js";

export function addReportCommand(program: Command): void {
  addImportFlag(
    program
      .command("report")
      .description("redraw saved results, and merge those of one scenario and seeds")
      .argument("<dir...>", "folders of results, or their JSON files")
      .addOption(
        new Option("--format <name>", "a page, or tables on standard output")
          .choices(["html", "markdown", "latex"])
          .default("html"),
      )
      .option("--metrics <a,b>", "the metrics to show; the first ranks the agents", parseNames)
      .option("--agents <a,b>", "the agents to show (default: all)", parseNames)
      .option("--baseline <name>", "an agent to compare all others with")
      .option(
        "--out <dir>",
        "where to write (default: a page goes beside its results, or under results/ if merged)",
      )
      .option("--overwrite", "replace results that are in that folder")
      .option("--json", "print the merged results as one JSON document"),
  ).action(async (folders: string[], flags: ReportFlags) => {
    await (await import("./run-report.js")).runReport(folders, flags);
  });
}
