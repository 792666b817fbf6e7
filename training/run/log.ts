// What a run writes beside its checkpoint: a CSV log and a page of learning curves.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { CHECKPOINT_FILE } from "../../agents/networks/checkpoint.js";
import { networkOf } from "../../agents/networks/registry.js";
import { isRecord } from "../../env/core/plain-data.js";
import type { MetricSpec } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { scenarioWords, shellLine } from "../../eval/command.js";
import { toCsv } from "../../eval/csv.js";
import { HeldFileError, writeWhole } from "../../runtime/write-file.js";
import { resolveRecipe, resolveSettings } from "../settings.js";
import type { TrainingSettings } from "../types.js";
import type { Level } from "../validation.js";
import type { LogRow } from "./state.js";
import type { EventFile } from "./tensorboard.js";

export const CURVES_FILE = "curves.html";
const LOG_FILE = "log.csv";
export const RUN_FILES = [CHECKPOINT_FILE, LOG_FILE, CURVES_FILE];

const SERIES = {
  loss: "Loss",
  entropy: "Entropy (nats per decision)",
  gradientNorm: "Gradient norm (before clipping)",
} as const;

export interface RunLog {
  settings: TrainingSettings;
  levels: Level[];
  log: LogRow[];
  metric: MetricSpec;
  finished: boolean;
}

/** By dotted path. A group whose fields are other than `usual`'s is given whole. */
function changesFrom(usual: unknown, value: unknown, path: string[] = []): [string, unknown][] {
  if (isDeepStrictEqual(value, usual)) return [];
  const isAlike =
    isRecord(usual) &&
    isRecord(value) &&
    (path.length === 0 || isDeepStrictEqual(Object.keys(usual), Object.keys(value)));
  if (!isAlike) return [[path.join("."), value]];
  return Object.entries(value).flatMap(([key, part]) => changesFrom(usual[key], part, [...path, key]));
}

/** A resolved scenario, as the fewest changes to a preset. */
function fromNearestPreset(env: string, scenario: object): object {
  const definition = definitionOf(env);
  const forms = Object.keys(definition.presets).map((name) => [
    ["extends", name],
    ...changesFrom(resolveScenario(definition, name), scenario),
  ]);
  return Object.fromEntries(forms.reduce((best, form) => (form.length < best.length ? form : best)));
}

/** The flags for a run's environment, reward and scenario. */
export function scenarioWordsOf({ env, reward, scenario }: TrainingSettings): string[] {
  return scenarioWords({ env, reward, scenario: scenario ? fromNearestPreset(env, scenario) : undefined });
}

/** The command that trains the same weights again. */
export function commandOf(settings: TrainingSettings, iterations: number): string {
  const { env, policy, reward, seed, network, scenario, ...recipe } = settings;
  const stages = settings.stages === undefined ? {} : { stages: settings.stages };
  const definition = networkOf(env, policy);
  const usual = resolveRecipe(definition, definition.recipe(network), stages);
  // Left unsaid, exploredSteps may follow a changed horizon.
  if (settings.horizonSteps !== usual.horizonSteps) usual.exploredSteps = Number.NaN;
  const changed = Object.entries(recipe).filter(
    ([name, value]) => name in stages || (settings.stages && name === "iterations") || value !== usual[name],
  );
  // The recipe's changes can move a size from its default, so all are named unless the plain command gives them.
  const isPlain =
    changed.length === 0 && isDeepStrictEqual(network, resolveSettings({ env, policy }).network);
  const sizes = isPlain ? [] : Object.entries(network);
  return shellLine([
    ...["beamgym", "train", "--policy", policy, "--seed", `${seed}`, "--iterations", `${iterations}`],
    ...sizes.flatMap(([name, value]) => ["--network", `${name}=${value}`]),
    ...changed.flatMap(([name, value]) => ["--recipe", `${name}=${value}`]),
    ...scenarioWordsOf(settings),
  ]);
}

/** The checkpoint holds the log too, so a file that another program has open is no reason to stop. */
export async function writeRunLog(
  folder: string,
  run: RunLog,
  withPage: boolean,
  warn?: (message: string) => void,
  events?: EventFile,
): Promise<void> {
  const writeLog = (): void => writeWhole(join(folder, LOG_FILE), toCsv(run.log.map((row) => ({ ...row }))));
  const writeEvents = (): void => events?.write(run.log, run.metric.name);
  for (const write of [writeLog, writeEvents, ...(withPage ? [() => writeCurves(folder, run)] : [])]) {
    try {
      await write();
    } catch (error) {
      if (!(error instanceof HeldFileError)) throw error;
      warn?.(`${error.message} The run is saved all the same, and --resume writes that file again.`);
    }
  }
}

async function writeCurves(folder: string, run: RunLog): Promise<void> {
  const { settings, log, levels, metric, finished } = run;
  const { writeLearningCurves } = await import("../../report/training.js");
  await writeLearningCurves(join(folder, CURVES_FILE), {
    title: `Training ${settings.policy} on ${settings.env}`,
    command: commandOf(settings, finished ? log[log.length - 1].iteration : settings.iterations),
    metricLabel: metric.label,
    curve: log,
    levels,
    series: Object.entries(SERIES).map(([name, label]) => ({
      label,
      points: log.map((row) => ({
        iteration: row.iteration,
        value: row[name as keyof typeof SERIES] ?? Number.NaN,
      })),
    })),
    imitationIterations: Number(settings.imitationIterations ?? 0),
    finished,
  });
}
