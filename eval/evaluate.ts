import { availableParallelism } from "node:os";
import { makeAgent } from "../agents/registry.js";
import { BUILTIN_ENVIRONMENTS } from "../env/builtin.js";
import { type EnvDefinition, metricSpecsOf } from "../env/core/definition.js";
import type { Env, RewardFunction } from "../env/core/types.js";
import { definitionOf, make } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { importedModules } from "../runtime/imports.js";
import { openInlinePool, runInOrder, THREADS_AVAILABLE } from "../runtime/pool.js";
import { PACKAGE_VERSION } from "../runtime/version.js";
import { defaultAgents, kindOfAgent, scenarioNameOf } from "./catalogue.js";
import { scenarioWords, shellLine } from "./command.js";
import { checkDeadline, deadlineNotice, LATE_SHARE } from "./deadline.js";
import { type AgentChoices, commandParts, type Entrant, entrantsOf, isKnown } from "./entrant.js";
import { type EpisodeTask, openEpisodeThreads, playEpisode } from "./play.js";
import { TEST_SEED_LIMIT } from "./seeds.js";
import { Tally, withComparisons } from "./tally.js";
import { DEFAULT_EPISODES, type EnvChoice, type Evaluation, MAX_EPISODES } from "./types.js";

export interface EvaluationRequest extends Omit<EnvChoice, "reward"> {
  /** A name, or a function of each step's outcome. With a function, all episodes run on this thread. */
  // biome-ignore lint/suspicious/noExplicitAny: the environment is chosen by a string, so the caller states its types.
  reward?: string | RewardFunction<any>;
  /** Names, paths or your own agents. By default, all of the environment's agents but the slow ones. */
  agents?: AgentChoices;
  episodes?: number;
  /** The first episode's seed; the others count up from it. */
  seed?: number;
  /** An agent to compare all others with. It is evaluated too, whether or not `agents` names it. */
  baseline?: string;
  /** A decision that takes longer is dropped, and the last action stands. Adds `lateShare`, and depends on the machine. */
  deadlineMs?: number;
  /** Adds each user's or cell's results, as `ground`. */
  ground?: boolean;
  /** Threads; by default one a core. Results are the same for any number. */
  workers?: number;
  onNotice?(message: string): void;
  onProgress?(episodesDone: number, episodesInAll: number): void;
}

// Enough that one long episode does not leave the other threads idle.
const LOOKAHEAD_PER_THREAD = 64;

/** Runs every agent on the same seeds. */
export async function evaluate(request: EvaluationRequest): Promise<Evaluation> {
  const { env: id, scenario, set, reward, baseline, deadlineMs } = request;
  const choice: EnvChoice = {
    env: id,
    scenario,
    set,
    reward: typeof reward === "function" ? undefined : reward,
  };
  const seeds = { first: request.seed ?? 0, count: request.episodes ?? DEFAULT_EPISODES };
  checkSeeds(seeds);
  checkDeadline(deadlineMs);
  const env = make(id, { scenario, set, reward });
  try {
    for (const notice of env.notices) request.onNotice?.(notice);
    const agents = chooseAgents(request);
    if (deadlineMs !== undefined) request.onNotice?.(deadlineNotice(deadlineMs));
    // A wrong name or a damaged checkpoint fails now, not after the agents before it have run.
    const notices = new Set<string>();
    for (const { agent } of agents.filter(isKnown))
      for (const notice of (await makeAgent(agent, env)).notices ?? []) notices.add(notice);
    for (const notice of notices) request.onNotice?.(notice);
    const tallies = agents.map(
      (agent) => new Tally(agent.name, isKnown(agent) ? kindOfAgent(id, agent.agent) : "external"),
    );
    await playAll(env, choice, agents, seeds, tallies, request);
    const parts = commandParts(agents);
    const knownBaseline = agents.filter(isKnown).find(({ name }) => name === baseline);
    const command = shellLine([
      ...["beamgym", "eval", ...scenarioWords(choice), ...(parts.agents ? ["--agents", parts.agents] : [])],
      ...["--episodes", `${seeds.count}`, "--seed", `${seeds.first}`],
      ...(knownBaseline ? ["--baseline", knownBaseline.agent] : []),
      ...(deadlineMs === undefined ? [] : ["--deadline-ms", `${deadlineMs}`]),
    ]).concat(parts.comment, typeof reward === "function" ? " # with a program's own reward" : "");
    return summarise(
      { env, scenarioName: scenarioNameOf(choice), seeds, baseline, deadlineMs, command },
      tallies,
    );
  } finally {
    env.close();
  }
}

function checkWholeNumber(name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new InputError(`${name} is ${value}; it must be a whole number from ${min} to ${max}.`);
}

export function checkSeeds({ first, count }: Evaluation["seeds"]): void {
  checkWholeNumber("episodes", count, 1, MAX_EPISODES);
  if (first + count > TEST_SEED_LIMIT) {
    throw new InputError(
      `Seeds from ${TEST_SEED_LIMIT} up are kept for validation and training. ` +
        `With ${count} episodes, give a seed of at most ${TEST_SEED_LIMIT - count}.`,
    );
  }
  checkWholeNumber("seed", first, 0, TEST_SEED_LIMIT - count);
}

function chooseAgents({ env, agents = defaultAgents(env), baseline }: EvaluationRequest): Entrant[] {
  const entrants = entrantsOf(agents);
  const hasBaseline = baseline === undefined || entrants.some(({ name }) => name === baseline);
  return hasBaseline ? entrants : [...entrants, ...entrantsOf([baseline])];
}

/** Another thread knows the built-in environments and those of imported modules, but not a program's own. */
export function threadsCanMake(envId: string): boolean {
  const builtin: readonly Pick<EnvDefinition, "id">[] = BUILTIN_ENVIRONMENTS;
  return THREADS_AVAILABLE && (builtin.some(({ id }) => id === envId) || importedModules().length > 0);
}

/** A program's own agents play last, on this thread. */
async function playAll(
  env: Env,
  choice: EnvChoice,
  agents: Entrant[],
  seeds: Evaluation["seeds"],
  tallies: Tally[],
  { workers = availableParallelism(), reward, ground, deadlineMs, onProgress }: EvaluationRequest,
): Promise<void> {
  checkWholeNumber("workers", workers, 1, 1024);
  const canShare = threadsCanMake(env.id) && typeof reward !== "function";
  // A program's wrappers hold the environment itself, so they get one that no other agent plays.
  const wrapped = agents.filter((agent) => !isKnown(agent) && agent.wrap);
  const ownEnvs = new Map<unknown, Env>(
    wrapped.map((agent) => [agent, make(env.id, { scenario: choice.scenario, set: choice.set, reward })]),
  );
  let done = 0;
  onProgress?.(done, agents.length * seeds.count);
  for (const known of [true, false]) {
    const group = agents.filter((agent) => isKnown(agent) === known);
    const tasks = Array.from({ length: seeds.count }, (_, index) =>
      group.map((agent) => ({ agent, seed: seeds.first + index, ground, deadlineMs })),
    ).flat();
    const threads = known && canShare ? Math.min(workers, tasks.length) : 1;
    const pool =
      threads > 1
        ? await openEpisodeThreads(choice, threads)
        : openInlinePool((task: EpisodeTask) => playEpisode(ownEnvs.get(task.agent) ?? env, task));
    try {
      for await (const [task, episode] of runInOrder(pool, tasks, threads * LOOKAHEAD_PER_THREAD)) {
        tallies[agents.indexOf(task.agent as Entrant)].add(episode);
        onProgress?.(++done, agents.length * seeds.count);
      }
    } finally {
      await pool.close();
      if (!known) for (const own of ownEnvs.values()) own.close();
    }
  }
}

/** What a set of episodes was run on. */
export interface EvaluationContext {
  env: Pick<Env, "id" | "scenario" | "rewardName" | "notices">;
  scenarioName: string;
  seeds: Evaluation["seeds"];
  baseline: string | undefined;
  deadlineMs?: number;
  command: string;
}

export function summarise(context: EvaluationContext, tallies: readonly Tally[]): Evaluation {
  const { env, deadlineMs } = context;
  const definition = definitionOf(env.id);
  const { rewards } = definition;
  const metricSpecs = [
    ...metricSpecsOf(definition, env.scenario),
    ...(deadlineMs === undefined ? [] : [LATE_SHARE]),
  ];
  const headline = metricSpecs.find(({ name }) => name === rewards[env.rewardName]?.metric) ?? metricSpecs[0];
  const results = tallies.map((tally) => tally.result(metricSpecs));
  return withComparisons({
    format: "leo-beam-gym/evaluation",
    version: 1,
    packageVersion: PACKAGE_VERSION,
    command: context.command,
    env: env.id,
    scenarioName: context.scenarioName,
    scenario: env.scenario as object,
    reward: env.rewardName,
    seeds: context.seeds,
    metricSpecs,
    headlineMetric: headline.name,
    bestHeuristic: null,
    baseline: context.baseline ?? null,
    ...(deadlineMs !== undefined && { deadlineMs }),
    notices: [...env.notices, ...(deadlineMs === undefined ? [] : [deadlineNotice(deadlineMs)])],
    results,
  });
}
