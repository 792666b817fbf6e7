// Evolution strategies with mirrored samples (Salimans and others, 2017). Each episode is played with the weights
// θ + σε and θ − σε. Both meet the same traffic, so the difference of their costs is the weights' doing, and the mean
// of ε · difference / 2σ estimates the gradient of ln(cost).
import { z } from "zod";
import type { Algorithm } from "../types.js";

/** One pair cannot count for more than this relative difference, or a single collapse would steer the step. */
const MOST_DIFFERENCE = 0.2;

const settings = {
  evolutionIterations: z.int().min(0).default(0),
  pairsPerLane: z.int().min(1).max(1024).default(2),
  episodeSteps: z.int().min(1).default(1000),
  noise: z.number().positive().max(10).default(0.1),
  evolutionLearningRate: z.number().positive().max(1).default(0.02),
  linearPrices: z.literal([0, 1]).default(0),
};

/** About ln(plus / minus), so that each episode counts alike, as in a geometric mean. */
function relativeDifference(plus: number, minus: number): number {
  const difference = (2 * (plus - minus)) / (Math.abs(plus) + Math.abs(minus) || 1);
  return Math.max(-MOST_DIFFERENCE, Math.min(MOST_DIFFERENCE, difference));
}

export const evolution: Algorithm<typeof settings> = {
  name: "evolution",
  phase: "evolve",
  settings,
  learningRate: "evolutionLearningRate",
  work(worker, given, weights) {
    const { pairsPerLane, episodeSteps, noise } = given;
    const result = { gradient: new Float32Array(weights.length), loss: 0 };
    for (let pair = 0; pair < pairsPerLane; pair++) {
      const episode = worker.newEpisode();
      const evolved = worker.runner.evolvedWeights?.(episode.env, given) ?? [...weights.keys()];
      const direction = evolved.map(() => worker.random.normal());
      const mirrored = [noise, -noise].map((scale) => {
        const perturbed = weights.slice();
        for (const [place, index] of evolved.entries()) perturbed[index] += scale * direction[place];
        return perturbed;
      });
      const [plus, minus] = worker.costsOf(episode, mirrored, episodeSteps);
      const difference = relativeDifference(plus, minus) / pairsPerLane;
      for (const [place, index] of evolved.entries())
        result.gradient[index] += (direction[place] * difference) / (2 * noise);
      result.loss += Math.abs(difference);
    }
    return result;
  },
};
