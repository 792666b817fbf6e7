// One agent's episode as a task for a pool.
import { metricSpecsOf } from "../env/core/definition.js";
import type { Env } from "../env/core/types.js";
import { definitionOf, make } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { openThreadPool, type Pool } from "../runtime/pool.js";
import { type Entrant, playerOf } from "./entrant.js";
import { type EpisodeResult, episodeSteps } from "./episode.js";
import type { EnvChoice } from "./types.js";

export interface EpisodeTask {
  /** Only one that is known by a name or a path can cross to a thread. */
  agent: string | Entrant;
  seed: number;
  /** Also gives each user's or cell's results. */
  ground?: boolean;
  deadlineMs?: number;
}

export function makeChosenEnv({ env, scenario, set, reward }: EnvChoice): Env {
  return make(env, { scenario, set, reward });
}

/** Makes the agent anew, so that one that remembers earlier episodes scores alike on any number of threads. */
export async function playEpisode(
  env: Env,
  { agent: given, seed, ground, deadlineMs }: EpisodeTask,
): Promise<EpisodeResult> {
  const entrant = typeof given === "string" ? { name: given, agent: given } : given;
  const agent = entrant.name;
  let episode: EpisodeResult;
  try {
    const player = await playerOf(entrant, env);
    await player.reset(seed);
    const steps = episodeSteps(player.env, seed, { deadlineMs });
    let next = steps.next();
    while (!next.done) {
      const action = player.act(next.value);
      next = steps.next(action instanceof Promise ? await action : action);
    }
    episode = ground ? { ...next.value, ground: env.groundResults?.() } : next.value;
  } catch (error) {
    throw placeError(error, `Agent "${agent}", seed ${seed}`);
  }
  for (const { name } of metricSpecsOf(definitionOf(env.id), env.scenario)) {
    if (Number.isFinite(episode.metrics[name])) continue;
    throw new InputError(
      `${env.id} gave ${episode.metrics[name]} for the metric "${name}" with agent "${agent}", seed ${seed}. ` +
        "Every metric must be a finite number.",
    );
  }
  return episode;
}

function placeError(thrown: unknown, place: string): Error {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  if (error instanceof InputError) return new InputError(`${place}: ${error.message}`, { cause: error });
  return Object.assign(error, { stack: `${place}: ${error.stack}` });
}

export function createEpisodeRunner(choice: EnvChoice): (task: EpisodeTask) => Promise<EpisodeResult> {
  const env = makeChosenEnv(choice);
  return (task) => playEpisode(env, task);
}

export function openEpisodeThreads(
  choice: EnvChoice,
  threads: number,
): Promise<Pool<EpisodeTask, EpisodeResult>> {
  return openThreadPool(import.meta.url, createEpisodeRunner, choice, threads);
}
