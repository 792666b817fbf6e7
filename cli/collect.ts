import { type Command, Option } from "commander";
import { TRAINING_SEED_START } from "../eval/seeds.js";
import { onStopSignal } from "../runtime/signals.js";
import { addScenarioFlags, integerIn, type ScenarioFlags, scenarioFromFlags } from "./flags.js";
import { divertStandardOutput, print, printJson, printNotice } from "./output.js";
import { checkOutputFile } from "./output-file.js";

interface CollectFlags extends ScenarioFlags {
  agent: string;
  episodes: number;
  seed: number;
  out: string;
  overwrite?: boolean;
  json?: boolean;
  edgeAction?: boolean;
  priorityAction?: boolean;
  decoder?: string;
  graphObservation?: boolean;
  flatObservation?: boolean;
  flatAction?: boolean;
}

const MAX_EPISODES = 1_000_000;

export function addCollectCommand(program: Command): void {
  addScenarioFlags(
    program.command("collect").description("write an agent's episodes as a data set for NumPy"),
  )
    .requiredOption("--out <file.npz>", "where to write the data set")
    .option("--agent <name>", "a name, a checkpoint or a module", "decoder-only")
    .option("--episodes <n>", "episodes to play", integerIn(1, MAX_EPISODES), 10)
    .option(
      "--seed <s>",
      "the first episode's seed; the default is the first for training",
      integerIn(0, Number.MAX_SAFE_INTEGER - MAX_EPISODES),
      TRAINING_SEED_START,
    )
    .addOption(
      new Option("--edge-action", "actions are edges of BeamFrequency's graph").conflicts([
        "priorityAction",
        "flatAction",
      ]),
    )
    .option("--priority-action", "actions are priorities")
    .addOption(
      new Option("--decoder <name>", "of the priorities (default: quick)")
        .choices(["quick", "search"])
        .implies({ priorityAction: true }),
    )
    .option("--graph-observation", "observations are padded graphs")
    .option("--flat-observation", "an observation is one array")
    .option("--flat-action", "an action is one array in [-1, 1]")
    .option("--overwrite", "replace that file")
    .option("--json", "print what was written as one JSON document")
    .action(runCollect);
}

async function runCollect(flags: CollectFlags): Promise<void> {
  const {
    agent,
    episodes,
    seed,
    out,
    edgeAction,
    priorityAction,
    decoder,
    graphObservation,
    flatObservation,
    flatAction,
  } = flags;
  checkOutputFile(flags, ".npz");
  const { collect } = await import("../tools/collect/collect.js");
  const { showProgress } = await import("./progress.js");
  // An orderly exit removes the scratch files.
  onStopSignal(() => process.exit());
  divertStandardOutput();
  const view = { edgeAction, priorityAction, decoder, graphObservation, flatObservation, flatAction };
  const progress = showProgress("episodes");
  const request = { ...scenarioFromFlags(flags), agent, view, episodes, seed, out };
  const collected = await collect({ ...request, onNotice: printNotice, onProgress: progress.update }).finally(
    progress.stop,
  );
  if (flags.json) printJson({ ...collected, path: out });
  else
    print(
      `${out}: ${collected.arrays.rewards[0]} steps of ${agent} in ${collected.env}, seeds ${seed} to ${seed + episodes - 1}`,
    );
}
