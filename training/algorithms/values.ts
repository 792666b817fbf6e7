// Value learning by TD(λ): the policy plays at the present values, and they move towards what followed. The targets
// are in rollouts/value-targets.ts.
import { z } from "zod";
import type { NeighbourSumNetwork } from "../../agents/networks/gnn/node-network.js";
import { builderOf, graphRunnerOf, rolloutSettings } from "../rollouts/edge-rollouts.js";
import { ValueBuffer } from "../rollouts/value-buffer.js";
import type { Algorithm } from "../types.js";

const settings = {
  ...rolloutSettings,
  valueIterations: z.int().min(0).default(0),
  valueLearningRate: z.number().positive().max(1).default(0.01),
  linearPrices: z.literal([0, 1]).default(0),
};

export const values: Algorithm<typeof settings> = {
  name: "values",
  phase: "value",
  settings,
  learningRate: "valueLearningRate",
  async work(worker, { branchesPerLane, horizonSteps, leadInSteps, linearPrices }, weights) {
    const { valueGradient } = await import("../losses/value-loss.js");
    const { decoder, valueNetwork } = graphRunnerOf(worker);
    const episode = worker.episodeUnderWay(leadInSteps);
    const probe = builderOf(worker, episode.env, "createValueProbe");
    const buffer = new ValueBuffer(valueNetwork as NeighbourSumNetwork);
    for (let step = 0; step < branchesPerLane * horizonSteps && worker.episode; step++) {
      const { action, margins } = probe(episode.observation, decoder);
      buffer.addStep(margins);
      worker.step(episode, action);
    }
    buffer.closeSteps();
    return valueGradient((valueNetwork as NeighbourSumNetwork).layout, weights, buffer, linearPrices === 1);
  },
};
