// One iteration of whichever algorithm has its turn, with the workers and the optimiser that it may use.
import { adamStep, newAdam } from "./adam.js";
import type { Threads } from "./rollouts/threads.js";
import type { RunState } from "./run/state.js";
import { turnAt } from "./stages.js";
import type { Gradient, Iteration, TrainingSettings } from "./types.js";

export async function iterate(state: RunState, settings: TrainingSettings, threads: Threads): Promise<void> {
  const { weights, sinceLog } = state;
  const { algorithm, learningRate } = turnAt(state.iteration, settings);
  // Losses have unrelated scales, so Adam starts afresh with each.
  const takesOver = state.iteration > 0 && algorithm !== turnAt(state.iteration - 1, settings).algorithm;
  if (takesOver && !algorithm.keepsLoss) state.adam = newAdam(weights.length);

  const iteration: Iteration<TrainingSettings> = {
    settings,
    random: state.random,
    get updates() {
      return state.adam.steps;
    },
    async onWorkers<Output>(inputOf?: (worker: number) => unknown) {
      const results = await Promise.all(
        state.lanes.map((lane, worker) => {
          const seed = state.random.integer(2 ** 32);
          return threads.run("work", {
            algorithm: algorithm.name,
            weights,
            state: lane,
            seed,
            input: inputOf?.(worker),
          });
        }),
      );
      state.lanes = results.map((result) => result.state);
      for (const { steps } of results) state.steps += steps;
      return results.map(({ output }) => output as Output);
    },
    // Summed in the workers' order, so that threads cannot change the result.
    update(parts, rateShare = 1) {
      const mean = new Float32Array(weights.length);
      for (const { gradient, loss = 0, entropy = 0 } of parts) {
        for (let index = 0; index < mean.length; index++) mean[index] += gradient[index] / parts.length;
        sinceLog.loss += loss / parts.length;
        sinceLog.entropy += entropy / parts.length;
      }
      sinceLog.gradientNorm += adamStep(state.adam, weights, mean, rateShare * learningRate);
      sinceLog.iterations++;
    },
  };
  if (algorithm.iterate) await algorithm.iterate(iteration);
  else iteration.update(await iteration.onWorkers<Gradient>());
  state.iteration++;
}
