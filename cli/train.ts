import { type Command, InvalidArgumentError, Option } from "commander";
import type { BackendChoice } from "../training/types.js";
import {
  addScenarioFlags,
  integerIn,
  MAX_WORKERS,
  parsePositiveNumber,
  type ScenarioFlags,
  scenarioFromFlags,
} from "./flags.js";

interface TrainFlags extends ScenarioFlags {
  out?: string;
  seed?: number;
  minutes?: number;
  iterations?: number;
  resume?: boolean;
  acceptChanges?: boolean;
  policy?: string;
  messagePassing: boolean;
  network?: Record<string, number>;
  recipe?: Record<string, unknown>;
  workers?: number;
  backend: BackendChoice;
  tensorboard?: boolean;
  json?: boolean;
}

function parseSetting(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [, name, value] = /^\s*(\w+)\s*=\s*(\S.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It must be name=value, such as lanes=8.");
  return { ...earlier, [name]: Number.isNaN(Number(value)) ? value : Number(value) };
}

export function addTrainCommand(program: Command): void {
  const backends: BackendChoice[] = ["auto", "wasm", "node", "cpu"];
  addScenarioFlags(program.command("train").description("train a network"))
    .option(
      "--out <dir>",
      "the run's folder, then usable as an agent's name (default: a new one under runs/)",
    )
    .option("--seed <s>", "decides the initial weights and the episodes (default: 0)", integerIn(0))
    .option("--minutes <n>", "stop after this long", parsePositiveNumber)
    .option("--iterations <n>", "stop at this iteration (default: the recipe's)", integerIn(1))
    .option("--resume", "continue the run in --out")
    .option("--accept-changes", "resume although an input file or the backend has changed")
    .option("--policy <name>", "the network: gnn, graph-gen, or another that the environment has")
    .option("--network <name=value>", "change one of the network's sizes; repeatable", parseSetting)
    .option("--no-message-passing", "leave out the messages between nodes")
    .option("--recipe <name=value>", "change a training setting; repeatable", parseSetting)
    .option("--workers <n>", "threads (default: one a core)", integerIn(1, MAX_WORKERS))
    .addOption(new Option("--backend <name>", "of TensorFlow.js").choices(backends).default("auto"))
    .option("--tensorboard", "also write an event file for TensorBoard into the run's folder")
    .option("--json", "print one JSON document instead of the summary")
    .addHelpText("after", "\nWith no scenario flag, each episode draws a scenario of its own.")
    .action(async (flags: TrainFlags) => {
      const { runTraining } = await import("./run-training.js");
      const { out, seed, minutes, iterations, resume, policy, network, recipe, workers, backend, json } =
        flags;
      const { env, ...choice } = scenarioFromFlags(flags);
      await runTraining(
        {
          ...choice,
          ...{ out, seed, minutes, iterations, resume, policy, network, recipe, workers, backend },
          tensorboard: flags.tensorboard,
          acceptChanges: flags.acceptChanges,
          // What is not named comes from the checkpoint.
          env: resume ? flags.env : env,
          messagePassing: flags.messagePassing ? undefined : false,
        },
        json ? "json" : "summary",
      );
    });
}
