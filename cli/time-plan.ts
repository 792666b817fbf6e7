import type { Command } from "commander";
import type { TimePlan } from "../tools/time-plan/time-plan.js";
import {
  addScenarioFlags,
  integerIn,
  type OutputFlags,
  type ScenarioFlags,
  scenarioFromFlags,
} from "./flags.js";
import { divertStandardOutput, print, printNotice, printStatus } from "./output.js";

interface TimePlanFlags extends ScenarioFlags, OutputFlags {
  agent: string;
  seed: number;
}

export function addTimePlanCommand(program: Command): void {
  addScenarioFlags(
    program.command("time-plan").description("write which beam serves which cell, and when, as CSV and JSON"),
  )
    .option("--agent <name>", "a name, a checkpoint or a module", "gnn")
    .option("--seed <s>", "the episode's seed", integerIn(0), 0)
    .option("--out <dir>", "where to write the plan (default: a new folder under results/)")
    .option("--overwrite", "replace a time plan that is in that folder")
    .option("--json", "print the plan as one JSON document instead of the summary")
    .action(runTimePlan);
}

async function runTimePlan(flags: TimePlanFlags): Promise<void> {
  const { makeTimePlan } = await import("../tools/time-plan/time-plan.js");
  const { jsonParts, saveTimePlan, TIME_PLAN_FILES } = await import("../tools/time-plan/files.js");
  const { checkDestination } = await import("../runtime/results-folder.js");
  checkDestination(flags, TIME_PLAN_FILES);
  divertStandardOutput();
  const { agent, seed } = flags;
  const plan = await makeTimePlan({ ...scenarioFromFlags(flags), agent, seed, onNotice: printNotice });
  const folder = saveTimePlan(plan, flags);
  print(flags.json ? [...jsonParts(plan)].join("").trimEnd() : summaryOf(plan));
  printStatus(flags, `\nResults: ${folder}`);
}

function summaryOf({ env, agent, seed, startUtc, steps, cells, dwells, metrics }: TimePlan): string {
  const distinct = (field: "satellite" | "cell"): number => new Set(dwells.map((dwell) => dwell[field])).size;
  return [
    `${env}, agent ${agent}, seed ${seed}`,
    "",
    `start         ${startUtc}`,
    `steps         ${steps}`,
    `satellites    ${distinct("satellite")}`,
    `cells lit     ${distinct("cell")} of ${cells.length}`,
    `dwells        ${dwells.length}`,
    ...("servedShare" in metrics ? [`load carried  ${(100 * metrics.servedShare).toFixed(1)}%`] : []),
  ].join("\n");
}
