// What the algorithms that train a graph's encoder and heads share.
import { z } from "zod";
import type { Network } from "../../agents/networks/gnn/network.js";
import type { GraphRunner } from "../../agents/networks/gnn/runner.js";
import type { GraphTask } from "../../agents/networks/gnn/task.js";
import { viewOf } from "../../agents/registry.js";
import { Random } from "../../env/core/random.js";
import type { Env } from "../../env/core/types.js";
import type { Gradient, RolloutWorker } from "../types.js";
import { RolloutBuffer } from "./buffer.js";
import { Recorder } from "./recorder.js";

export const rolloutSettings = {
  leadInSteps: z.int().min(0).default(0),
  branchesPerLane: z.int().min(1).max(1024),
  horizonSteps: z.int().min(1),
};

export const recordingSettings = { ...rolloutSettings, decisionShare: z.number().positive().max(1) };

type Factory = "createBuilder" | "createSearch" | "createValueProbe";
type Made<Name extends Factory> = ReturnType<NonNullable<GraphTask[Name]>>;

const builders = new WeakMap<Env, Partial<Record<Factory, unknown>>>();

export const graphRunnerOf = (worker: RolloutWorker): GraphRunner => worker.runner as GraphRunner;

/** What one of the task's factories makes for `env`, made once. */
export function builderOf<Name extends Factory>(worker: RolloutWorker, env: Env, factory: Name): Made<Name> {
  const made = builders.get(env) ?? {};
  made[factory] ??= graphRunnerOf(worker).task[factory]?.(viewOf(env));
  builders.set(env, made);
  return made[factory] as Made<Name>;
}

/** Starts to record decisions. `gradient` is that of edge-loss.ts over all that `recorder` has decided. */
export function startRecording(worker: RolloutWorker, decisionShare: number, imitates: boolean) {
  const { task, heads, costNetwork, valueNetwork } = graphRunnerOf(worker);
  const { kindShares } = costNetwork ? { ...task.recipe, ...task.evolutionRecipe } : task.recipe;
  const buffer = new RolloutBuffer(task.shape);
  const random = new Random(worker.seed, "rollout");
  const recorder = new Recorder(heads as Network, costNetwork, valueNetwork, {
    buffer,
    random,
    imitates,
    decisionShare,
    kindShares,
  });
  async function gradient(weights: Float32Array, stepWeights: number[], entropyBonus = 0): Promise<Gradient> {
    const { lossGradient } = await import("../losses/edge-loss.js");
    return lossGradient(heads.layout, weights, buffer, stepWeights, entropyBonus);
  }
  return { recorder, gradient };
}
