import type { TrainingSettings } from "./settings.js";

const FINAL_LEARNING_RATE_SHARE = 0.1;

/**
 * In "imitate" the teacher drives; in "correct" the policy does, and the teacher says what it would have done.
 * "distil" is "correct" with a long search from the policy's own action as the teacher.
 */
export type Phase = "imitate" | "correct" | "reinforce" | "distil" | "evolve";

/** After imitation: rounds of distillation and evolution if the recipe has them, and else policy gradient. */
export function phaseAt(iteration: number, settings: TrainingSettings): Phase {
  const { imitationIterations, distillationIterations, evolutionIterations } = settings;
  if (iteration < imitationIterations) return 2 * iteration < imitationIterations ? "imitate" : "correct";
  if (evolutionIterations === 0) return "reinforce";
  const place = (iteration - imitationIterations) % (distillationIterations + evolutionIterations);
  return place < distillationIterations ? "distil" : "evolve";
}

/** Whether the loss changes at this iteration. Adam then starts afresh, as the losses have unrelated scales. */
export function startsNewLoss(iteration: number, settings: TrainingSettings): boolean {
  const phase = phaseAt(iteration, settings);
  return iteration > 0 && phase !== "correct" && phase !== phaseAt(iteration - 1, settings);
}

/** It falls through imitation, and again from there. It does not depend on where a run stops, so a run can be extended. */
export function learningRateAt(iteration: number, settings: TrainingSettings): number {
  const { imitationIterations: start, iterations: end, imitationLearningRate, learningRate } = settings;
  const phase = phaseAt(iteration, settings);
  const rate =
    phase === "evolve"
      ? settings.evolutionLearningRate
      : phase === "reinforce"
        ? learningRate
        : imitationLearningRate;
  const progress =
    iteration < start ? iteration / start : Math.min(1, (iteration - start) / Math.max(1, end - start));
  return rate * (1 - (1 - FINAL_LEARNING_RATE_SHARE) * progress);
}
