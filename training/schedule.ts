import type { TrainingSettings } from "./settings.js";

const FINAL_LEARNING_RATE_SHARE = 0.1;

/**
 * In "imitate" the teacher drives; in "correct" the policy does, and the teacher says what it would have done.
 * "distil" is "correct" with a long search from the policy's own action as the teacher.
 */
export type Phase = "imitate" | "correct" | "reinforce" | "value" | "distil" | "evolve";

/** After imitation: values and then rounds of distillation and evolution if the recipe has them, and else policy gradient. */
export function phaseAt(iteration: number, settings: TrainingSettings): Phase {
  const { imitationIterations, valueIterations, distillationIterations, evolutionIterations } = settings;
  if (iteration < imitationIterations) return 2 * iteration < imitationIterations ? "imitate" : "correct";
  if (evolutionIterations === 0) return "reinforce";
  const sinceValues = iteration - imitationIterations - valueIterations;
  if (sinceValues < 0) return "value";
  const place = sinceValues % (distillationIterations + evolutionIterations);
  return place < distillationIterations ? "distil" : "evolve";
}

/** Whether the loss changes at this iteration. Adam then starts afresh, as the losses have unrelated scales. */
export function startsNewLoss(iteration: number, settings: TrainingSettings): boolean {
  const phase = phaseAt(iteration, settings);
  return iteration > 0 && phase !== "correct" && phase !== phaseAt(iteration - 1, settings);
}

const RATE_OF = {
  imitate: "imitationLearningRate",
  correct: "imitationLearningRate",
  distil: "imitationLearningRate",
  value: "valueLearningRate",
  evolve: "evolutionLearningRate",
  reinforce: "learningRate",
} as const;

/**
 * It falls through imitation, through the values, and again from there. It does not depend on where a run stops,
 * so a run can be extended.
 */
export function learningRateAt(iteration: number, settings: TrainingSettings): number {
  const { imitationIterations, valueIterations, iterations } = settings;
  const starts = [0, imitationIterations, imitationIterations + valueIterations];
  const ends = [imitationIterations, Math.min(starts[2], iterations), iterations];
  const stage = Number(iteration >= starts[1]) + Number(iteration >= starts[2]);
  const progress = Math.min(1, (iteration - starts[stage]) / Math.max(1, ends[stage] - starts[stage]));
  return settings[RATE_OF[phaseAt(iteration, settings)]] * (1 - (1 - FINAL_LEARNING_RATE_SHARE) * progress);
}
