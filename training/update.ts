// One training update, top to bottom: each lane's rollouts, their gradient, and Adam's step.
import { makeAgent } from "../agents/registry.js";
import type { Gradient } from "./loss.js";
import { adamStep, newAdam } from "./optimisers/adam.js";
import { evolvedWeights, relativeDifference } from "./optimisers/evolution.js";
import { advantagesOf, normalise, type Rollout } from "./rollouts/advantages.js";
import type { Episode, Lane, LaneState } from "./rollouts/lane.js";
import { ValueBuffer } from "./rollouts/value-buffer.js";
import type { Workers } from "./rollouts/workers.js";
import type { RunState } from "./run/state.js";
import { learningRateAt, type Phase, phaseAt, startsNewLoss } from "./schedule.js";
import type { TrainingSettings } from "./settings.js";
import { episodeValue, metricOf } from "./validation.js";

export interface LaneJob {
  weights: Float32Array;
  lane: LaneState;
  phase: Phase;
  /** Decides all that the job draws. */
  seed: number;
}

export type LaneResult = Gradient & { lane: LaneState; steps: number };

/** One gradient from each lane, summed in the lanes' order so that threads cannot change the result. */
export async function update(state: RunState, settings: TrainingSettings, workers: Workers): Promise<void> {
  const { weights, sinceLog } = state;
  const phase = phaseAt(state.iteration, settings);
  if (startsNewLoss(state.iteration, settings)) state.adam = newAdam(weights.length);
  const results = await Promise.all(
    state.lanes.map((lane) =>
      workers.run("lane", { weights, lane, phase, seed: state.random.integer(2 ** 32) }),
    ),
  );
  const gradient = new Float32Array(weights.length);
  for (const result of results) {
    for (let index = 0; index < gradient.length; index++)
      gradient[index] += result.gradient[index] / results.length;
    sinceLog.loss += result.loss / results.length;
    sinceLog.entropy += result.entropy / results.length;
    state.steps += result.steps;
  }
  sinceLog.gradientNorm += adamStep(state.adam, weights, gradient, learningRateAt(state.iteration, settings));
  sinceLog.iterations++;
  state.lanes = results.map(({ lane }) => lane);
  state.iteration++;
}

/** One lane's part, on a worker. */
export async function laneGradient(lane: Lane, job: LaneJob): Promise<LaneResult> {
  const { weights, phase, seed } = job;
  lane.load(job.lane, seed);
  if (phase === "evolve") return { ...evolve(lane, weights), steps: lane.steps, lane: null };
  if (phase === "value")
    return { ...(await learnValues(lane, weights)), steps: lane.steps, lane: lane.save() };
  const { lossGradient } = await import("./loss.js");
  lane.network.setWeights(weights);
  lane.recorder.imitating = phase !== "reinforce";
  const stepWeights = phase === "reinforce" ? reinforce(lane) : await imitate(lane, phase, seed);
  const entropyBonus = phase === "reinforce" ? lane.settings.entropyBonus : 0;
  const gradient = lossGradient(lane.network.layout, weights, lane.buffer, stepWeights, entropyBonus);
  return { ...gradient, steps: lane.steps, lane: lane.save() };
}

/**
 * Plays each episode twice, with weights θ + σε and θ − σε. Both meet the same traffic, so the difference of their
 * costs is the weights' doing, and the mean of ε · difference / 2σ estimates the gradient of ln(cost).
 */
function evolve(lane: Lane, weights: Float32Array): Gradient {
  const { settings, recipe, network } = lane;
  const { pairsPerLane, episodeSteps, noise, linearPrices } = settings;
  const evolved = evolvedWeights(network.layout, recipe.evolvedKinds ?? [], linearPrices === 1);
  const sign = metricOf(settings).better === "lower" ? 1 : -1;
  const result = { gradient: new Float32Array(weights.length), loss: 0, entropy: 0, decisions: 0 };
  for (let pair = 0; pair < pairsPerLane; pair++) {
    lane.episode = undefined;
    const episode = lane.currentEpisode();
    const start = episode.env.snapshot();
    const direction = evolved.map(() => lane.random.normal());
    const [plus, minus] = [noise, -noise].map((scale) => {
      const perturbed = weights.slice();
      for (const [place, index] of evolved.entries()) perturbed[index] += scale * direction[place];
      network.setWeights(perturbed);
      episode.observation = episode.env.restore(start);
      for (let step = 0; step === 0 || (step < episodeSteps && lane.episode); step++)
        lane.step(episode, episode.buildQuickly(episode.observation, lane.decoder));
      return sign * episodeValue(episode.env, settings, recipe).selectionValue;
    });
    const difference = relativeDifference(plus, minus) / pairsPerLane;
    for (const [place, index] of evolved.entries())
      result.gradient[index] += (direction[place] * difference) / (2 * noise);
    result.loss += Math.abs(difference);
  }
  return result;
}

/** Plays as many steps as imitation would, at the present values, and moves those towards what followed. */
async function learnValues(lane: Lane, weights: Float32Array): Promise<Gradient> {
  const { valueGradient } = await import("./value-loss.js");
  const { branchesPerLane, horizonSteps, linearPrices } = lane.settings;
  const { valuing } = lane.network;
  lane.network.setWeights(weights);
  const episode = lane.episodeUnderWay();
  if (!valuing || !episode.probe) throw new Error(`${lane.task.name} has no values to learn.`);
  const buffer = new ValueBuffer(valuing);
  for (let step = 0; step < branchesPerLane * horizonSteps && lane.episode; step++) {
    const { action, margins } = episode.probe(episode.observation, lane.decoder);
    buffer.addStep(margins);
    lane.step(episode, action);
  }
  buffer.closeSteps();
  return valueGradient(valuing.layout, weights, buffer, linearPrices === 1);
}

/** As many steps as one rollout from each branch would take, or whole episodes where those are shorter. */
async function imitate(lane: Lane, phase: Phase, seed: number): Promise<number[]> {
  const { branchesPerLane, horizonSteps, teacher } = lane.settings;
  for (let branch = 0; branch < branchesPerLane; branch++) {
    const episode = phase === "distil" ? lane.episodeUnderWay() : lane.currentEpisode();
    if (phase !== "distil" && teacher !== undefined && !episode.teacher) {
      episode.teacher = await makeAgent(teacher, episode.env);
      episode.teacher.reset?.(seed);
    }
    for (let step = 0; step < horizonSteps && lane.episode; step++) {
      const taught =
        phase === "distil"
          ? episode.search?.(episode.observation, lane.decoder)
          : episode.teacher?.act(episode.observation);
      episode.build(episode.observation, lane.recorder, taught);
      lane.step(episode, phase === "imitate" ? taught : undefined);
    }
  }
  return [1];
}

/** Gives each recorded step's advantage. The lane goes on from the end of each branch's last rollout. */
function reinforce(lane: Lane): number[] {
  const { branchesPerLane, samplesPerBranch, exploredSteps, discount } = lane.settings;
  const advantages: number[] = [];
  for (let branch = 0; branch < branchesPerLane; branch++) {
    const episode = lane.episodeUnderWay();
    const snapshot = episode.env.snapshot();
    const rollouts = Array.from({ length: samplesPerBranch }, (_, sample) => {
      if (sample > 0) episode.observation = episode.env.restore(snapshot);
      return rollOut(lane, episode);
    });
    advantages.push(...advantagesOf(rollouts, discount).flatMap((row) => row.slice(0, exploredSteps)));
  }
  return normalise(advantages);
}

export function rollOut(lane: Lane, episode: Episode): Rollout {
  const { horizonSteps, exploredSteps } = lane.settings;
  const rewards: number[] = [];
  for (;;) {
    const explores = rewards.length < exploredSteps;
    const action = episode.build(episode.observation, explores ? lane.recorder : lane.decoder);
    if (explores) lane.recorder.step++;
    const { reward, terminated, truncated } = lane.step(episode, action);
    rewards.push(reward);
    if (terminated || truncated || rewards.length === horizonSteps) return { rewards, terminated };
  }
}
