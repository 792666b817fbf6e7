import type { TrainingSettings } from "./settings.js";

const FINAL_LEARNING_RATE_SHARE = 0.1;

/** In "imitate" the teacher drives; in "correct" the policy does, and the teacher says what it would have done. */
export type Phase = "imitate" | "correct" | "reinforce";

export function phaseAt(iteration: number, { imitationIterations }: TrainingSettings): Phase {
  if (iteration >= imitationIterations) return "reinforce";
  return 2 * iteration < imitationIterations ? "imitate" : "correct";
}

/** It falls through each phase. It does not depend on where a run stops, so a run can be extended. */
export function learningRateAt(iteration: number, settings: TrainingSettings): number {
  const { imitationIterations: start, iterations: end } = settings;
  const [rate, progress] =
    iteration < start
      ? [settings.imitationLearningRate, iteration / start]
      : [settings.learningRate, Math.min(1, (iteration - start) / Math.max(1, end - start))];
  return rate * (1 - (1 - FINAL_LEARNING_RATE_SHARE) * progress);
}
