import type { Command } from "commander";
import {
  addScenarioFlags,
  integerIn,
  type OutputFlags,
  parseNames,
  type ScenarioFlags,
  scenarioFromFlags,
} from "./flags.js";

interface ReplayFlags extends ScenarioFlags, OutputFlags {
  agents?: string[];
  seed: number;
}

export function addReplayCommand(program: Command): void {
  addScenarioFlags(
    program.command("replay").description("record an episode as a page that plays it on a map"),
  )
    .option("--agents <a,b>", "one, or two side by side (default: gnn and the first heuristic)", parseNames)
    .option("--seed <s>", "the episode's seed", integerIn(0), 0)
    .option("--out <dir>", "where to write replay.html (default: a new folder under results/)")
    .option("--overwrite", "replace a replay that is in that folder")
    .option("--json", "print the page's path and the episode's metrics as JSON")
    .action(async (flags: ReplayFlags) => {
      const { runReplay } = await import("./run-replay.js");
      await runReplay({ ...scenarioFromFlags(flags), agents: flags.agents, seed: flags.seed }, flags);
    });
}
