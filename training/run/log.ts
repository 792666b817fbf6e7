// What a run writes beside its checkpoint: a CSV log and a page of learning curves.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { CHECKPOINT_FILE } from "../../agents/gnn/checkpoint.js";
import type { MetricSpec } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { scenarioWords, shellLine } from "../../eval/command.js";
import { toCsv } from "../../eval/csv.js";
import { writeWhole } from "../../runtime/write-file.js";
import { resolveSettings, type TrainingSettings, type Tunables } from "../settings.js";
import type { Level } from "../validation.js";
import type { LogRow } from "./state.js";

export const CURVES_FILE = "curves.html";
const LOG_FILE = "log.csv";
export const RUN_FILES = [CHECKPOINT_FILE, LOG_FILE, CURVES_FILE];

const SERIES = {
  loss: "Loss (per decision)",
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

/** A resolved scenario, as the fewest changes to a preset. */
function fromNearestPreset(env: string, scenario: object): object {
  const definition = definitionOf(env);
  const forms = Object.keys(definition.presets).map((name) => {
    const preset = resolveScenario(definition, name) as Record<string, unknown>;
    const changes = Object.entries(scenario).filter(([key, value]) => !isDeepStrictEqual(value, preset[key]));
    return [["extends", name], ...changes];
  });
  return Object.fromEntries(forms.reduce((best, form) => (form.length < best.length ? form : best)));
}

/** The command that trains the same weights again. */
export function commandOf(settings: TrainingSettings, iterations: number): string {
  const { env, policy, reward, seed, messagePassing, scenario, ...tunables } = settings;
  const usual = resolveSettings({
    env,
    policy,
    recipe: settings.evolutionIterations === 0 ? { evolutionIterations: 0 } : {},
  });
  usual.evolutionIterations = resolveSettings({ env, policy }).evolutionIterations;
  // Left unsaid, exploredSteps may follow a changed horizon.
  if (settings.horizonSteps !== usual.horizonSteps) usual.exploredSteps = Number.NaN;
  const changed = Object.entries(tunables).filter(([name, value]) => value !== usual[name as keyof Tunables]);
  return shellLine([
    ...["beamgym", "train", "--policy", policy, "--seed", `${seed}`, "--iterations", `${iterations}`],
    ...(messagePassing ? [] : ["--no-message-passing"]),
    ...changed.flatMap(([name, value]) => ["--recipe", `${name}=${value}`]),
    ...scenarioWords({ env, reward, scenario: scenario ? fromNearestPreset(env, scenario) : undefined }),
  ]);
}

export async function writeRunLog(folder: string, run: RunLog, withPage: boolean): Promise<void> {
  const { settings, log, levels, metric, finished } = run;
  writeWhole(join(folder, LOG_FILE), toCsv(log.map((row) => ({ ...row }))));
  if (!withPage) return;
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
    imitationIterations: settings.imitationIterations,
    finished,
  });
}
