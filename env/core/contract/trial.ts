import { firstDifference } from "../plain-data.js";
import { Random } from "../random.js";
import type { Env, MakeOptions, Snapshot, StepResult } from "../types.js";

/** An episode of sampled actions. All of it is copied, so nothing that the environment does later changes it. */
export interface Episode {
  seed: number;
  actions: unknown[];
  /** [steps + 1], from the reset's. */
  observations: unknown[];
  /** [steps + 1], from the one after the reset. */
  snapshots: Snapshot[];
  results: StepResult<unknown>[];
}

/** What every check starts from: one scenario, and an episode of it to compare against. */
export interface Trial {
  make(options?: MakeOptions<object>): Env;
  /** In whatever state the last check left it. */
  env: Env;
  episode: Episode;
}

export function ensure(condition: unknown, breach: string): asserts condition {
  if (!condition) throw new Error(breach);
}

export function ensureSame(one: unknown, other: unknown, path: string, breach: string): void {
  const difference = firstDifference(one, other, path);
  ensure(!difference, `${breach}: ${difference}`);
}

export function ensureThrows(call: () => unknown, breach: string): Error {
  try {
    call();
  } catch (error) {
    return error as Error;
  }
  throw new Error(breach);
}

export function throughJson<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value));
}

/** Plays sampled actions to the episode's end, which must come within `steps`. */
export function playEpisode(env: Env, seed: number, steps: number, stream: string): Episode {
  const random = new Random(seed, stream);
  const { observation, info } = env.reset({ seed });
  ensure(info?.seed === seed, "reset must give its seed as info.seed");
  const episode: Episode = {
    seed,
    actions: [],
    observations: [structuredClone(observation)],
    snapshots: [structuredClone(env.snapshot())],
    results: [],
  };
  for (let step = 0; step < steps; step++) {
    const action = env.actionSpace.sample(random);
    episode.actions.push(structuredClone(action));
    const result = structuredClone(env.step(action));
    episode.results.push(result);
    episode.observations.push(result.observation);
    episode.snapshots.push(structuredClone(env.snapshot()));
    if (result.terminated || result.truncated) return episode;
  }
  throw new Error(`the episode did not end at its time limit of ${steps} steps`);
}

/** Plays the episode's actions from step `from`, and requires its results again. */
export function replay(env: Env, episode: Episode, from: number, breach: string): void {
  for (let step = from; step < episode.actions.length; step++) {
    const result = env.step(structuredClone(episode.actions[step]));
    ensureSame(result, episode.results[step], "result", `${breach}, at step ${step}`);
  }
}
