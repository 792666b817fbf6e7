import { type Command, InvalidArgumentError, Option } from "commander";
import { type CapacityRequest, DEFAULT_TOLERANCE, DEFAULT_VARY } from "../tools/capacity/types.js";
import { addEpisodeFlags, type EpisodeFlags } from "./eval.js";
import {
  addOutputFlags,
  addScenarioFlags,
  numberIn,
  type OutputFlags,
  parsePositiveNumber,
  type ScenarioFlags,
  scenarioFromFlags,
} from "./flags.js";

type CapacityFlags = ScenarioFlags &
  EpisodeFlags &
  OutputFlags &
  Pick<CapacityRequest, "require" | "vary" | "find" | "range" | "tolerance" | "busyHour" | "subscriberMbps">;

function parseRange(text: string): [number, number] {
  const ends = text.split(",");
  if (ends.length !== 2) throw new InvalidArgumentError("It must be LEAST,MOST, such as 1000,80000.");
  return ends.map(numberIn()) as [number, number];
}

export function addCapacityCommand(program: Command): void {
  const command = program
    .command("capacity")
    .description(
      "find the highest load, or the limit of another setting, at which each agent meets a requirement",
    )
    .requiredOption(
      "--require <test>",
      'on a metric, in quotes, such as "latencyP99Ms<=10"; repeatable',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option("--vary <path>", `a numeric setting, such as beams (default: ${DEFAULT_VARY})`)
    .addOption(
      new Option("--find <end>", "which limit to find (default: by the setting's effect)").choices([
        "most",
        "least",
      ]),
    )
    .option(
      "--range <least,most>",
      "where to search (default: from 1/1024 to 16 times the scenario's value)",
      parseRange,
    )
    .option(
      "--tolerance <share>",
      `when to stop bisecting (default: ${DEFAULT_TOLERANCE})`,
      numberIn(1e-4, 1),
    )
    .option("--busy-hour", "start every episode in the local peak of a country's demand")
    .option(
      "--subscriber-mbps <rate>",
      "one subscriber's mean rate, to give the answer in subscribers",
      parsePositiveNumber,
    );
  addOutputFlags(addEpisodeFlags(addScenarioFlags(command))).action(async (flags: CapacityFlags) => {
    const { runCapacity } = await import("./run-capacity.js");
    const {
      agents,
      episodes,
      seed,
      workers,
      require,
      vary,
      find,
      range,
      tolerance,
      busyHour,
      subscriberMbps,
    } = flags;
    const search = { require, vary, find, range, tolerance, busyHour, subscriberMbps };
    await runCapacity({ ...scenarioFromFlags(flags), agents, episodes, seed, workers, ...search }, flags);
  });
}
