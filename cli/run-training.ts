import { existsSync } from "node:fs";
import { join } from "node:path";
import { readCheckpoint } from "../agents/networks/checkpoint.js";
import { agentsOf } from "../agents/registry.js";
import { importWords, shellLine } from "../eval/command.js";
import { InputError } from "../runtime/errors.js";
import { onStopSignal } from "../runtime/signals.js";
import { CURVES_FILE, scenarioWordsOf } from "../training/run/log.js";
import {
  type TrainingProgress,
  type TrainingRequest,
  type TrainingSummary,
  train,
} from "../training/train.js";
import type { TrainingSettings } from "../training/types.js";
import { divertStandardOutput, print, printJson, printNotice } from "./output.js";
import { showProgress } from "./progress.js";

const BAR_STEPS = 1000;

const figure = (value: number): string => String(Number(value.toPrecision(4)));

function describe({
  iteration,
  phase,
  secondsLeft,
  stepsPerSecond,
  metric,
  validation,
}: TrainingProgress): string {
  const seconds = Math.max(0, Math.round(secondsLeft));
  const left = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")} left`;
  const score = validation === undefined ? "" : `, ${metric} ${figure(validation)}`;
  return `${left}, ${Math.round(stepsPerSecond)} steps/s${score}, ${phase} ${iteration}`;
}

function freshFolder(): string {
  const stem = join("runs", new Date().toISOString().slice(0, 19).replace(/[T:]/g, "-"));
  let folder = stem;
  for (let copy = 2; existsSync(folder); copy++) folder = `${stem}-${copy}`;
  return folder;
}

function formatSummary({
  out,
  env,
  iterations,
  steps,
  seconds,
  interrupted,
  validation,
}: TrainingSummary): string {
  const levels = Object.entries(validation.levels).map(([agent, value]) => `${agent} ${figure(value)}`);
  const rival = "gnn" in agentsOf(env) ? "gnn" : Object.keys(validation.levels)[0];
  return [
    `${interrupted ? "Stopped after" : "Trained for"} ${iterations} iterations, ${steps} steps, ${Math.round(seconds)} s.`,
    `Validation ${validation.metric}: ${figure(validation.initial)} untrained, ${figure(validation.best)} at ` +
      `iteration ${validation.bestIteration} (${levels.join(", ")}).`,
    `Learning curves: ${join(out, CURVES_FILE)}`,
    interrupted
      ? `Continue with: ${shellLine(["beamgym", "train", ...importWords(), "--out", out, "--resume"])}`
      : `Evaluate with: ${shellLine(["beamgym", "eval", ...scenarioWordsOf(readCheckpoint(out).settings as TrainingSettings), "--agents", `${out},${rival}`])}`,
  ].join("\n");
}

/** For a command that goes on to evaluate the run. */
function formatLine({ out, seconds, validation: { metric, initial, best } }: TrainingSummary): string {
  return `Trained ${out} for ${Math.round(seconds)} s. Its validation ${metric} went from ${figure(initial)} to ${figure(best)}.`;
}

/** Trains with a progress bar and prints the summary. Ctrl-C saves the run first. */
export async function runTraining(
  request: Omit<TrainingRequest, "out"> & { out?: string },
  output: "json" | "summary" | "line",
): Promise<TrainingSummary> {
  if (request.resume && request.out === undefined)
    throw new InputError("--resume needs --out DIR, the run to continue.");
  const restoreOutput = divertStandardOutput();
  const progress = showProgress();
  const controller = new AbortController();
  const stopListening = onStopSignal(() => controller.abort());
  try {
    const out = request.out ?? freshFolder();
    const summary = await train({
      ...request,
      out,
      signal: controller.signal,
      onNotice: printNotice,
      onProgress: (now) => {
        const share = now.secondsDone / (now.secondsDone + Math.max(0, now.secondsLeft));
        progress.update(Math.round(BAR_STEPS * share), BAR_STEPS, describe(now));
      },
    });
    progress.stop();
    if (output === "json") printJson(summary);
    else print(output === "line" && !summary.interrupted ? formatLine(summary) : formatSummary(summary));
    return summary;
  } finally {
    progress.stop();
    restoreOutput();
    stopListening();
  }
}
