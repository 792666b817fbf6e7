// REINFORCE (Williams, 1992) on the environment's reward. Several rollouts start from one snapshot and meet the
// same traffic, so their mean return is a baseline that leaves only what the actions did.
import { z } from "zod";
import { advantagesOf, normalise, type Rollout } from "../rollouts/advantages.js";
import { builderOf, recordingSettings, startRecording } from "../rollouts/edge-rollouts.js";
import type { Algorithm, Episode, RolloutWorker } from "../types.js";

const settings = {
  ...recordingSettings,
  samplesPerBranch: z.int().min(2).max(1024),
  exploredSteps: z.int().min(1).optional(),
  discount: z.number().min(0).lt(1),
  entropyBonus: z.number().min(0),
  learningRate: z.number().positive().max(1),
};

/** Where `sample` gives no action, the policy acts greedily. */
export function rollOut(
  worker: RolloutWorker,
  episode: Episode,
  horizonSteps: number,
  sample: (step: number) => unknown,
): Rollout {
  for (const rewards: number[] = []; ; ) {
    const { reward, terminated, truncated } = worker.step(episode, sample(rewards.length));
    rewards.push(reward);
    if (terminated || truncated || rewards.length === horizonSteps) return { rewards, terminated };
  }
}

export const reinforce: Algorithm<typeof settings> = {
  name: "reinforce",
  phase: "reinforce",
  settings,
  learningRate: "learningRate",
  work(worker, given, weights) {
    const { branchesPerLane, samplesPerBranch, horizonSteps, exploredSteps = horizonSteps, discount } = given;
    const { recorder, gradient } = startRecording(worker, given.decisionShare, false);

    const advantages: number[] = [];
    for (let branch = 0; branch < branchesPerLane; branch++) {
      // The worker goes on from the end of each branch's last rollout.
      const episode = worker.episodeUnderWay(given.leadInSteps);
      const snapshot = episode.env.snapshot();
      const rollouts = Array.from({ length: samplesPerBranch }, (_, sample) => {
        if (sample > 0) episode.observation = episode.env.restore(snapshot);
        return rollOut(worker, episode, horizonSteps, (step) => {
          if (step >= exploredSteps) return undefined;
          const action = builderOf(worker, episode.env, "createBuilder")(episode.observation, recorder);
          recorder.step++;
          return action;
        });
      });
      advantages.push(...advantagesOf(rollouts, discount).flatMap((row) => row.slice(0, exploredSteps)));
    }
    return gradient(weights, normalise(advantages), given.entropyBonus);
  },
};
