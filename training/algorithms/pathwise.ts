// The pathwise gradient: no teacher and no labels. Rates are a smooth function of power, so the slot's value
// is differentiated through the SINR and all of the allocator's rounds. Only the choice of users is discrete, and its
// gradient comes from a few swaps. An iteration first plays episodes at the present weights to collect slots, and
// then takes one update for each batch of them.
import { z } from "zod";
import type { Problem } from "../../agents/networks/allocator/problem.js";
import type { AllocatorRunner } from "../../agents/networks/allocator/runner.js";
import type { Algorithm, Gradient, RolloutWorker, SettingsOf } from "../types.js";

/** Adam's first steps are all of full size, which a trained network would not survive. */
const WARM_UP_UPDATES = 25;

const settings = {
  episodesPerLane: z.int().min(1).max(1024).default(16),
  updatesPerIteration: z.int().min(1).max(1000).default(50),
  slotsPerLane: z.int().min(1).max(256).default(16),
  swapsPerSlot: z.int().min(0).max(256).default(8),
  // With the whole of it, the soft rounds learn to prepare the powers and neglect the choice, which matters more.
  gradientThroughChoice: z.number().min(0).max(1).default(0.1),
  episodeSteps: z.int().min(1).default(1000),
  learningRate: z.number().positive().max(1).default(0.0015),
};

/** A worker's share of the iteration's slots, as an even sample of each of its episodes. */
function collect(worker: RolloutWorker, given: SettingsOf<typeof settings>): Problem[] {
  const { episodesPerLane, updatesPerIteration, slotsPerLane, episodeSteps } = given;
  const runner = worker.runner as AllocatorRunner;
  const wanted = Math.ceil((updatesPerIteration * slotsPerLane) / episodesPerLane);
  const slots: Problem[] = [];
  for (let count = 0; count < episodesPerLane; count++) {
    const episode = worker.newEpisode();
    const share = wanted / Math.min(episodeSteps, (episode.env.scenario as { steps: number }).steps);
    runner.onProblem = (copy) => worker.random.next() < share && slots.push(copy());
    for (let step = 0; step < episodeSteps && worker.episode; step++) worker.step(episode);
    runner.onProblem = undefined;
  }
  worker.episode = undefined;
  return slots;
}

export const pathwise: Algorithm<typeof settings> = {
  name: "pathwise",
  phase: "pathwise",
  settings,
  learningRate: "learningRate",

  async iterate(iteration) {
    const { updatesPerIteration, slotsPerLane, lanes } = iteration.settings;
    const slots = iteration.random.shuffle((await iteration.onWorkers<Problem[]>()).flat());
    for (let update = 0; update < updatesPerIteration && slots.length > 0; update++) {
      const batchOf = (worker: number): Problem[] =>
        Array.from(
          { length: slotsPerLane },
          (_, at) => slots[((update * lanes + worker) * slotsPerLane + at) % slots.length],
        );
      const gradients = await iteration.onWorkers<Gradient>(batchOf);
      iteration.update(gradients, Math.min(1, (iteration.updates + 1) / WARM_UP_UPDATES));
    }
  },

  async work(worker, given, weights, batch) {
    if (batch === undefined) return collect(worker, given);
    const { slotLossGradient } = await import("../losses/slot-loss.js");
    return slotLossGradient((worker.runner as AllocatorRunner).sizes, weights, batch as Problem[], {
      swaps: given.swapsPerSlot,
      throughChoice: given.gradientThroughChoice,
      random: worker.random,
    });
  },
};
