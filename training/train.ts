// A run: iterations (update.ts) with validation, locking, saving and progress around them.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { openWeights } from "../agents/networks/agents.js";
import { CHECKPOINT_FILE, readCheckpoint } from "../agents/networks/checkpoint.js";
import { packFloats } from "../agents/networks/model.js";
import { builtinNetworksOf, networkOf } from "../agents/networks/registry.js";
import type { Recipe } from "../agents/networks/types.js";
import { make } from "../env/make.js";
import { threadsCanMake } from "../eval/evaluate.js";
import { InputError } from "../runtime/errors.js";
import { type FolderLock, lockFolder } from "../runtime/folder-lock.js";
import { importedModules } from "../runtime/imports.js";
import { isBuiltinAlgorithm } from "./algorithms/registry.js";
import { openThreads } from "./rollouts/threads.js";
import { RUN_FILES, writeRunLog } from "./run/log.js";
import { backendFor, prepareResume, sourcesOf } from "./run/resume.js";
import { type Candidate, type LogRow, newRunState, type RunState, runStateOf, saveRun } from "./run/state.js";
import { EventFile } from "./run/tensorboard.js";
import { idleSettingNotes, resolveSettings, type SettingsRequest } from "./settings.js";
import { stagesOf, turnAt } from "./stages.js";
import type { BackendChoice, Phase, TrainingSettings } from "./types.js";
import { iterate } from "./update.js";
import { Validator } from "./validation.js";

const SAVE_INTERVAL_MS = 10_000;
const PAGE_INTERVAL_MS = 30_000;
/** Over the recipe's iterations. */
const VALIDATIONS = 25;

export interface TrainingRequest extends SettingsRequest {
  out: string;
  resume?: boolean;
  /** Resumes although an input file or the backend has changed. */
  acceptChanges?: boolean;
  /** Stop at this iteration, counted from the run's start. */
  iterations?: number;
  /** Stop after this long, counted from now. */
  minutes?: number;
  workers?: number;
  backend?: BackendChoice;
  /** False leaves out the page of learning curves. */
  curves?: boolean;
  /** Also writes TensorBoard's event file. By default, only if a resumed run has one. */
  tensorboard?: boolean;
  /** Stops after the iteration under way, and saves. */
  signal?: AbortSignal;
  onProgress?(progress: TrainingProgress): void;
}

export interface TrainingProgress {
  iteration: number;
  phase: Phase;
  secondsDone: number;
  secondsLeft: number;
  stepsPerSecond: number;
  metric: string;
  validation: number | undefined;
}

export interface TrainingSummary {
  format: "leo-beam-gym/training";
  version: 1;
  out: string;
  env: string;
  policy: string;
  reward: string;
  seed: number;
  backend: string;
  iterations: number;
  steps: number;
  seconds: number;
  interrupted: boolean;
  /** On the validation seeds. `best` is that of the weights that the checkpoint acts with. */
  validation: {
    metric: string;
    initial: number;
    best: number;
    bestIteration: number;
    levels: Record<string, number>;
  };
}

function isValidationDue({ iteration, log }: RunState, settings: TrainingSettings, recipe: Recipe): boolean {
  const { validations = VALIDATIONS } = recipe;
  const interval = Math.max(5, Math.ceil(settings.iterations / validations));
  const isScheduled = iteration % interval === 0 || iteration === settings.imitationIterations;
  return isScheduled && log.at(-1)?.iteration !== iteration;
}

async function validate(
  state: RunState,
  settings: TrainingSettings,
  validator: Validator,
): Promise<{ best: Candidate; log: LogRow[] }> {
  const { iteration, sinceLog, steps, seconds } = state;
  const { value, gain } = await validator.validate(state.weights, state.levels[0]);
  const meanOf = (sum: number): number | null => (sinceLog.iterations > 0 ? sum / sinceLog.iterations : null);
  const row: LogRow = {
    iteration,
    phase: turnAt(Math.max(0, iteration - 1), settings).algorithm.phase,
    steps,
    seconds,
    loss: meanOf(sinceLog.loss),
    entropy: meanOf(sinceLog.entropy),
    gradientNorm: meanOf(sinceLog.gradientNorm),
    validation: value,
    gainOverTeacher: gain,
  };
  const best =
    state.best && state.log.some((earlier) => earlier.gainOverTeacher > gain + validator.noise)
      ? state.best
      : { iteration, value, gain, weights: packFloats(state.weights) };
  return { best, log: [...state.log, row] };
}

/** Another thread knows what is built in and what imported modules register, but not what a program itself did. */
function threadsKnow(settings: TrainingSettings): boolean {
  const isBuiltin =
    builtinNetworksOf(settings.env).some(({ name }) => name === settings.policy) &&
    stagesOf(settings)
      .flat()
      .every(({ algorithm }) => isBuiltinAlgorithm(algorithm.name));
  return threadsCanMake(settings.env) && (isBuiltin || importedModules().length > 0);
}

function openRun(request: TrainingRequest): { settings: TrainingSettings; state: RunState } {
  const { out, resume, iterations, minutes } = request;
  let run: { settings: TrainingSettings; state: RunState };
  if (resume) {
    const checkpoint = readCheckpoint(join(out, CHECKPOINT_FILE));
    openWeights(checkpoint, out, request.env ?? checkpoint.env);
    const state = runStateOf(checkpoint, out);
    const earlier = checkpoint.settings as TrainingSettings;
    run = { settings: resolveSettings(request, earlier), state };
    prepareResume(request, run.settings, earlier, state);
  } else {
    const taken = RUN_FILES.find((file) => existsSync(join(out, file)));
    if (taken)
      throw new InputError(
        `${out} already has a ${taken}. Continue that run with --resume, or choose another folder.`,
      );
    const settings = resolveSettings(request);
    run = { settings, state: newRunState(settings, networkOf(settings.env, settings.policy)) };
  }
  if (iterations !== undefined || minutes !== undefined) {
    run.state.goal = {
      iterations: iterations ?? null,
      seconds: minutes === undefined ? null : run.state.seconds + 60 * minutes,
    };
  }
  return run;
}

/** Trains into `request.out`, which is then usable as an agent's name. */
export async function train(request: TrainingRequest): Promise<TrainingSummary> {
  const lock = lockFolder(request.out);
  try {
    return await trainLocked(request, lock);
  } finally {
    lock.release();
  }
}

async function trainLocked(request: TrainingRequest, lock: FolderLock): Promise<TrainingSummary> {
  const { out, signal, curves = true, onNotice, onProgress } = request;
  const { settings, state } = openRun(request);
  const network = networkOf(settings.env, settings.policy);
  const recipe = network.recipe(settings.network);
  if (settings.scenario)
    for (const notice of make(settings.env, { scenario: settings.scenario }).notices) onNotice?.(notice);
  const start = { ms: Date.now(), seconds: state.seconds, steps: state.steps, iteration: state.iteration };
  const wanted = threadsKnow(settings) ? (request.workers ?? availableParallelism()) : 1;
  const threads = await openThreads(
    { settings, backend: backendFor(request, state) },
    Math.min(settings.lanes, wanted),
  );
  try {
    const { backend } = threads;
    state.sources = sourcesOf(settings, backend.name);
    onNotice?.(`Training on the ${backend.name} backend${backend.reason ? ` (${backend.reason})` : ""}.`);
    const validator = new Validator(settings, recipe, threads);
    if (state.levels.length === 0) state.levels = await validator.measureLevels();
    const [lastIteration, lastSecond] = [state.goal.iterations ?? Infinity, state.goal.seconds ?? Infinity];
    for (const note of idleSettingNotes(settings, request.recipe ?? {}, lastIteration)) onNotice?.(note);
    if (request.resume && (state.iteration >= lastIteration || state.seconds >= lastSecond))
      onNotice?.(
        `The run is complete at iteration ${state.iteration}. --iterations or --minutes extends it.`,
      );
    const events = EventFile.of(out, request.tensorboard, state.seconds);
    let [savedMs, pagedMs] = [0, 0];
    const save = (acting: Candidate | null): void => {
      lock.renew();
      saveRun(out, settings, network, state, acting);
      savedMs = Date.now();
    };

    for (;;) {
      if (isValidationDue(state, settings, recipe)) {
        Object.assign(state, await validate(state, settings, validator));
        state.sinceLog = { iterations: 0, loss: 0, entropy: 0, gradientNorm: 0 };
        // A log with no checkpoint beside it could be neither resumed nor started again.
        if (state.iteration === 0) save(state.best);
        lock.renew();
        const withPage = curves && Date.now() - pagedMs >= PAGE_INTERVAL_MS;
        if (withPage) pagedMs = Date.now();
        await writeRunLog(
          out,
          { settings, ...state, metric: validator.metric, finished: false },
          withPage,
          onNotice,
          events,
        );
      }
      state.seconds = start.seconds + (Date.now() - start.ms) / 1000;
      // Start-up may use up a short time limit, which should still give one iteration.
      const isOutOfTime = state.seconds >= lastSecond && state.iteration > 0;
      if (state.iteration >= lastIteration || isOutOfTime || signal?.aborted) break;
      if (Date.now() - savedMs >= SAVE_INTERVAL_MS) save(state.best);
      await iterate(state, settings, threads);
      const secondsDone = (Date.now() - start.ms) / 1000;
      const secondsAnIteration = secondsDone / (state.iteration - start.iteration);
      onProgress?.({
        iteration: state.iteration,
        phase: turnAt(state.iteration - 1, settings).algorithm.phase,
        secondsDone,
        secondsLeft: Math.min(
          lastSecond - start.seconds - secondsDone,
          (lastIteration - state.iteration) * secondsAnIteration,
        ),
        stepsPerSecond: (state.steps - start.steps) / secondsDone,
        metric: validator.metric.name,
        validation: state.log.at(-1)?.validation,
      });
    }

    save(state.best);
    // The last weights get their chance too, but off the record, so that a resumed run equals an unbroken one.
    const isValidated = state.best && state.log.at(-1)?.iteration === state.iteration;
    const { best, log } = isValidated
      ? { best: state.best as Candidate, log: state.log }
      : await validate(state, settings, validator);
    if (best !== state.best) save(best);
    await writeRunLog(
      out,
      { settings, levels: state.levels, log, metric: validator.metric, finished: true },
      curves,
      onNotice,
      events,
    );
    const { env, policy, reward, seed } = settings;
    return {
      format: "leo-beam-gym/training",
      version: 1,
      out,
      env,
      policy,
      reward,
      seed,
      backend: backend.name,
      iterations: state.iteration,
      steps: state.steps,
      seconds: state.seconds,
      interrupted: signal?.aborted ?? false,
      validation: {
        metric: validator.metric.name,
        initial: log[0].validation,
        best: best.value,
        bestIteration: best.iteration,
        levels: Object.fromEntries(state.levels.map(({ agent, value }) => [agent, value])),
      },
    };
  } finally {
    await threads.close();
  }
}
