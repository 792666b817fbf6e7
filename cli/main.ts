#!/usr/bin/env node
import "../io/node.js";
import { Command, CommanderError } from "commander";
import { InputError } from "../runtime/errors.js";
import { claimProcess, exitDespiteModules } from "../runtime/user-code.js";
import { PACKAGE_VERSION } from "../runtime/version.js";
import { addBenchmarkCommand } from "./benchmark.js";
import { addCapacityCommand } from "./capacity.js";
import { addCollectCommand } from "./collect.js";
import { addDemoCommand } from "./demo.js";
import { addEvalCommand } from "./eval.js";
import { addExportCommand } from "./export.js";
import { addListCommand } from "./list.js";
import { reportOutputFailure } from "./output.js";
import { addPlanCommand } from "./plan.js";
import { addPlaygroundCommand } from "./playground.js";
import { addReplayCommand } from "./replay.js";
import { addReportCommand } from "./report.js";
import { addReproduceCommand } from "./reproduce.js";
import { addSchemaCommand } from "./schema.js";
import { addServeCommand } from "./serve.js";
import { addSkyCommand } from "./sky.js";
import { addSweepCommand } from "./sweep.js";
import { addTimePlanCommand } from "./time-plan.js";
import { addTrainCommand } from "./train.js";
import { addWorkerCommand } from "./worker.js";

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;
/** They are quick, or wait for others. */
const QUIET_COMMANDS = ["list", "schema", "sky", "serve", "worker"];

/** Says what went wrong and gives the exit code. Only a fault of ours shows a stack trace. */
function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help, by now.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    return EXIT_BAD_INPUT;
  }
  console.error(error);
  return EXIT_FAILURE;
}

// A reader that has seen enough, as in `beamgym list | head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  reportOutputFailure(error);
});

claimProcess();
// A user's module may throw from a timer, outside any command's reach.
process.on("uncaughtException", (error) => process.exit(reportFailure(error)));

const program = new Command("beamgym")
  .description("Environments and agents for LEO beam management.")
  .version(PACKAGE_VERSION)
  .exitOverride();

addDemoCommand(program);
addTrainCommand(program);
addEvalCommand(program);
addBenchmarkCommand(program);
addCapacityCommand(program);
addReportCommand(program);
addReplayCommand(program);
addPlaygroundCommand(program);
addListCommand(program);
addPlanCommand(program);
addTimePlanCommand(program);
addReproduceCommand(program);
addSweepCommand(program);
addWorkerCommand(program);
addCollectCommand(program);
addExportCommand(program);
addServeCommand(program);
addSkyCommand(program);
addSchemaCommand(program);

program.hook("preAction", async (_, command) => {
  if (!QUIET_COMMANDS.includes(command.name())) (await import("./progress.js")).startHeartbeat();
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
exitDespiteModules();
