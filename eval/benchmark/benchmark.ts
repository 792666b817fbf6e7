import { availableParallelism } from "node:os";
import type { EnvView, Metrics } from "../../env/core/types.js";
import { InputError, lookUp } from "../../runtime/errors.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { shellLine } from "../command.js";
import { type AgentChoices, commandParts, type Entrant, entrantsOf } from "../entrant.js";
import { checkSeeds, evaluate } from "../evaluate.js";
import { makeChosenEnv } from "../play.js";
import { mean } from "../statistics.js";
import { DEFAULT_EPISODES, type Evaluation } from "../types.js";
import { agentFilesOf, checkAfterTask, checkBeforeResuming } from "./agent-files.js";
import { boundsOf } from "./bounds.js";
import { ALL_TASKS, SUITES } from "./builtin.js";
import { type Field, fieldsOf } from "./field.js";
import { geometricInterval, overallScores } from "./score.js";
import type { BenchmarkTask } from "./task.js";
import type { Benchmark, TaskResult } from "./types.js";

export interface BenchmarkRequest {
  /** As for `evaluate`; by default `gnn`. "all" stands for the built-in agents that are not slow, and "slow" for those. */
  agents?: AgentChoices;
  /** "ideal", the default, or "realistic". */
  suite?: string;
  /** By default all of the suite. Without `suite`, they may be of either. */
  tasks?: readonly string[];
  /** By default each task's own number. */
  episodes?: number;
  /** The first episode's seed; the others count up from it. */
  seed?: number;
  /** False saves the time that the bounds take. */
  bounds?: boolean;
  /** Threads; by default one a core. Results are the same for any number. */
  workers?: number;
  /** What `onTask` was last given in a stopped run of the same request. Its tasks are not played again. */
  resume?: Benchmark;
  onNotice?(message: string): void;
  /** A bound on a seed counts as an episode. */
  onProgress?(episodesDone: number, episodesInAll: number): void;
  /** Called after each task, with all results so far. */
  onTask?(soFar: Benchmark): void;
}

/** Scores agents against each task's reference. An agent that cannot play a task is left out of it. */
export async function benchmark(request: BenchmarkRequest = {}): Promise<Benchmark> {
  const { suite, tasks } = request;
  return benchmarkOn(
    suite === undefined && tasks ? ALL_TASKS : lookUp("suite", suite ?? "ideal", SUITES),
    request,
  );
}

function chooseTasks(known: readonly BenchmarkTask[], names?: readonly string[]): readonly BenchmarkTask[] {
  if (names === undefined) return known;
  if (!Array.isArray(names) || names.length === 0)
    throw new InputError('tasks must be a list of one or more names, such as ["loaded"].');
  const byName = Object.fromEntries(known.map((task) => [task.name, task]));
  return [...new Set(names)].map((name) => lookUp("task", name, byName));
}

function commandOf(
  { suite = "ideal", tasks, episodes, seed = 0, bounds }: BenchmarkRequest,
  given: Entrant[],
): string {
  const { agents, comment } = commandParts(given);
  return shellLine([
    ...["beamgym", "benchmark", ...(agents ? ["--agents", agents] : [])],
    ...(suite === "ideal" ? [] : ["--suite", suite]),
    ...(tasks ? ["--tasks", tasks.join(",")] : []),
    ...(episodes === undefined ? [] : ["--episodes", `${episodes}`]),
    ...["--seed", `${seed}`, ...(bounds === false ? ["--no-bounds"] : [])],
  ]).concat(comment);
}

/** The reference first. */
function playersOf({ task: { reference }, entrants }: Field): Entrant[] {
  return [{ name: reference, agent: reference }, ...entrants.filter(({ name }) => name !== reference)];
}

function noticeLeftOut(fields: readonly Field[], notify: BenchmarkRequest["onNotice"]): void {
  const all = fields.flatMap(({ task, leftOut }) => leftOut.map((entry) => ({ ...entry, task: task.name })));
  for (const agent of new Set(all.map((entry) => entry.agent))) {
    const own = all.filter((entry) => entry.agent === agent);
    const [{ task, reason }] = own;
    notify?.(`${agent} is left out of ${own.map((entry) => entry.task).join(", ")}. In ${task}: ${reason}`);
  }
}

export async function benchmarkOn(
  known: readonly BenchmarkTask[],
  request: BenchmarkRequest,
): Promise<Benchmark> {
  const { seed = 0, workers = availableParallelism(), resume, onProgress } = request;
  const tasks = chooseTasks(known, request.tasks);
  const given = entrantsOf(request.agents ?? ["gnn"]);
  const countOf = (task: BenchmarkTask): number => request.episodes ?? task.episodes ?? DEFAULT_EPISODES;
  const hasBound = (task: BenchmarkTask): boolean => task.bound !== undefined && request.bounds !== false;
  for (const task of tasks) checkSeeds({ first: seed, count: countOf(task) });
  const command = commandOf(request, given);
  if (resume && (resume.command !== command || resume.packageVersion !== PACKAGE_VERSION)) {
    throw new InputError(
      `The results to resume are those of version ${resume.packageVersion} and of: ${resume.command}\n` +
        "Give the same agents, suite, tasks, episodes and seed, or start anew.",
    );
  }
  let agentFiles = resume ? await checkBeforeResuming(resume, given, request.onNotice) : agentFilesOf(given);
  const fields = await fieldsOf(tasks, given, seed);
  const contested = fields.flatMap(({ task, entrants }) => (entrants.length > 0 ? task.name : []));
  if (contested.length === 0) throw new InputError("These tasks have no such agents. Name others.");
  noticeLeftOut(fields, request.onNotice);
  if (contested.length < fields.length)
    request.onNotice?.(`Only the reference plays some tasks. --tasks ${contested.join(",")} skips those.`);
  const finished = [...(resume?.tasks ?? [])];
  const waiting = (): Field[] =>
    fields.filter(({ task }) => !finished.some((done) => done.task === task.name));
  const soFar = (): Benchmark => ({
    format: "leo-beam-gym/benchmark",
    version: 1,
    packageVersion: PACKAGE_VERSION,
    command,
    ...(Object.keys(agentFiles).length > 0 && { agentFiles }),
    tasks: [...finished],
    pending: waiting().map(({ task }) => task.name),
    scores: overallScores(
      finished,
      fields.flatMap(({ entrants }) => entrants.map(({ name }) => name)),
    ),
  });
  const total = waiting().reduce(
    (sum, field) => sum + countOf(field.task) * (playersOf(field).length + Number(hasBound(field.task))),
    0,
  );
  let done = 0;
  for (const field of waiting()) {
    const { task } = field;
    const evaluation = await evaluate({
      ...{ env: task.env, scenario: task.scenario, reward: task.reward },
      ...{ agents: playersOf(field), episodes: countOf(task), seed, workers },
      onProgress: (played) => onProgress?.(played > 0 ? ++done : done, total),
    });
    const seeds = hasBound(task) ? evaluation.results[0].episodes.map((episode) => episode.seed) : [];
    const bounds: number[] = [];
    for await (const bound of boundsOf(task, seeds, workers)) {
      bounds.push(bound);
      onProgress?.(++done, total);
    }
    agentFiles = checkAfterTask(agentFiles, given);
    finished.push(scoreTask(field, evaluation, bounds));
    request.onTask?.(soFar());
  }
  return soFar();
}

function costOf(task: BenchmarkTask, metrics: Metrics, env: EnvView): number {
  const cost = task.cost(metrics, env);
  if (cost > 0 && cost < Infinity) return cost;
  throw new RangeError(`The task ${task.name} gave a cost of ${cost} for ${JSON.stringify(metrics)}.`);
}

/** `bounds` is [seeds], or empty. */
function scoreTask({ task, leftOut }: Field, evaluation: Evaluation, bounds: number[]): TaskResult {
  const { headlineMetric: metric, results, seeds, metricSpecs } = evaluation;
  const env = makeChosenEnv(task);
  try {
    const reference = results[0].episodes;
    const referenceCosts = reference.map(({ metrics }) => costOf(task, metrics, env));
    const boundScores = bounds.map(
      (bound, at) => referenceCosts[at] / task.cost({ ...reference[at].metrics, [metric]: bound }, env),
    );
    const boundScore = bounds.length > 0 ? geometricInterval([boundScores]).mean : Number.NaN;
    return {
      ...{ task: task.name, env: task.env, scenario: task.scenario, reward: task.reward, metric },
      reference: task.reference,
      bound: bounds.length > 0 ? mean(bounds) : null,
      boundScore: Number.isFinite(boundScore) ? boundScore : null,
      ...(task.stepMs && { stepMs: task.stepMs(env) }),
      seeds,
      metricSpecs,
      results: results.map(({ agent, metrics, violations, decisionMs, queuesGrowing, episodes: played }) => {
        const episodes = played.map((episode, at) => ({
          seed: episode.seed,
          value: episode.metrics[metric],
          score: referenceCosts[at] / costOf(task, episode.metrics, env),
        }));
        const score = geometricInterval([episodes.map((episode) => episode.score)]);
        return {
          agent,
          mean: metrics[metric].mean,
          score,
          violations,
          decisionMs,
          queuesGrowing,
          metrics,
          episodes,
        };
      }),
      leftOut,
    };
  } finally {
    env.close();
  }
}
