import type { Command } from "commander";
import { DEFAULT_EPISODES, MAX_EPISODES } from "../eval/types.js";
import {
  addOutputFlags,
  addScenarioFlags,
  integerIn,
  MAX_WORKERS,
  type OutputFlags,
  parseNames,
  parsePositiveNumber,
  type ScenarioFlags,
  scenarioFromFlags,
} from "./flags.js";

export const VERBOSE_HELP = "print every metric and each agent's warnings, not only the summary";

export interface EpisodeFlags {
  agents?: string[];
  episodes: number;
  seed: number;
  workers?: number;
}

interface EvalFlags extends ScenarioFlags, EpisodeFlags, OutputFlags {
  baseline?: string;
  deadlineMs?: number;
  verbose?: boolean;
}

export function addEpisodeFlags(command: Command): Command {
  return command
    .option("--agents <a,b>", "names, checkpoints or modules (default: all but the slow ones)", parseNames)
    .option("--episodes <n>", "episodes for each agent", integerIn(1, MAX_EPISODES), DEFAULT_EPISODES)
    .option("--seed <s>", "the first episode's seed", integerIn(0), 0)
    .option("--workers <n>", "threads (default: one a core)", integerIn(1, MAX_WORKERS));
}

export function addEvalCommand(program: Command): void {
  const command = program.command("eval").description("compare agents on the same episodes");
  addEpisodeFlags(addScenarioFlags(command))
    .option("--baseline <name>", "an agent to compare all others with, besides the best heuristic")
    .option(
      "--deadline-ms <t>",
      "drop a decision that takes longer, and repeat the previous action",
      parsePositiveNumber,
    )
    .option("--verbose", VERBOSE_HELP);
  addOutputFlags(command).action(async (flags: EvalFlags) => {
    const { runEvaluation } = await import("./run-evaluation.js");
    const { agents, episodes, seed, baseline, deadlineMs, workers } = flags;
    await runEvaluation(
      { ...scenarioFromFlags(flags), agents, episodes, seed, baseline, deadlineMs, workers },
      flags,
    );
  });
}
