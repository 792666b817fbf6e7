// The contract's points on seeds, snapshots and shared memory.
import { isRecord, isTypedArray, walk } from "../plain-data.js";
import type { Snapshot } from "../types.js";
import { ensure, ensureSame, playEpisode, replay, type Trial, throughJson } from "./trial.js";

const SCRIBBLE = 113;

export function checkDeterminism({ make, env, episode }: Trial): void {
  const { seed } = episode;
  const fresh = make();
  const breach = "the same seed and actions must give the same episode";
  ensureSame(fresh.reset({ seed }).observation, episode.observations[0], "observation", breach);
  replay(fresh, episode, 0, breach);

  env.reset({ seed });
  const next = structuredClone(env.reset());
  ensureSame(fresh.reset(), next, "reset()", "a reset without a seed must follow from the last seed");
  ensure(next.info.seed !== seed, "a reset without a seed must start another episode");
  env.step(structuredClone(episode.actions[0]));
  const leftover = "nothing of an earlier episode may outlive a reset";
  ensureSame(env.reset({ seed }).observation, episode.observations[0], "observation", leftover);
  replay(env, episode, 0, leftover);
}

/** The saved state of every `Random` in a snapshot, by its path. */
function streamsIn(snapshot: Snapshot): Record<string, unknown> {
  const streams: Record<string, unknown> = {};
  walk(snapshot.state, "state", (value, path) => {
    if (isRecord(value) && Object.keys(value).sort().join() === "c,s0,s1,s2") streams[path] = value;
  });
  return streams;
}

export function checkDrawsIgnoreActions({ env, episode }: Trial): void {
  const other = playEpisode(env, episode.seed, (env.scenario as { steps: number }).steps, "other-actions");
  for (let step = 1; step < Math.min(other.snapshots.length, episode.snapshots.length); step++) {
    ensureSame(
      streamsIn(other.snapshots[step]),
      streamsIn(episode.snapshots[step]),
      "snapshot",
      `no action may change what the random streams draw, but after step ${step - 1} they differ`,
    );
  }
}

export function checkSnapshots({ make, env, episode }: Trial): void {
  const last = episode.actions.length;
  const middle = Math.floor(last / 2);
  for (const snapshot of [episode.snapshots[0], episode.snapshots[middle], episode.snapshots[last]]) {
    ensureSame(snapshot, throughJson(snapshot), "snapshot", "a snapshot must survive JSON");
  }
  const fresh = make();
  env.reset({ seed: episode.seed + 1 });
  const cases = [
    { target: fresh, step: middle, where: "in a fresh environment" },
    { target: fresh, step: 0, where: "to an earlier step" },
    { target: env, step: last - 1, where: "in an episode of another seed" },
    { target: env, step: last, where: "at the episode's end" },
  ];
  for (const { target, step, where } of cases) {
    const breach = `a snapshot restored ${where} must continue identically`;
    const snapshot = throughJson(episode.snapshots[step]);
    ensureSame(target.restore(snapshot), episode.observations[step], "observation", breach);
    const taken = target.snapshot();
    const takenCopy = structuredClone(taken);
    replay(target, episode, step, breach);
    ensureSame(target.metrics(), episode.results[last - 1].info.metrics, "metrics", breach);
    ensureSame(snapshot, episode.snapshots[step], "snapshot", "restore must copy what it is given");
    ensureSame(taken, takenCopy, "snapshot", "a later step must not change a snapshot");
  }
}

function scribbleOn(value: unknown): void {
  walk(value, "", (part) => {
    if (isTypedArray(part)) part.fill(SCRIBBLE);
  });
}

export function checkNoSharedMemory({ env, episode }: Trial): void {
  const first = env.restore(throughJson(episode.snapshots[0]));
  const results = episode.actions.map((original) => {
    const action = structuredClone(original);
    const result = env.step(action);
    ensureSame(action, original, "action", "step must not change the caller's action");
    return result;
  });
  scribbleOn(env.reset({ seed: episode.seed }).observation);
  const changed = "what was returned must never be changed by a later step or reset";
  ensureSame(first, episode.observations[0], "observation", changed);
  ensureSame(results, episode.results, "results", changed);

  for (const [step, original] of episode.actions.entries()) {
    const action = structuredClone(original);
    const result = env.step(action);
    const breach = `writing into an observation, info or action must not change the episode, at step ${step}`;
    ensureSame(result, episode.results[step], "result", breach);
    scribbleOn([action, result]);
  }
}
