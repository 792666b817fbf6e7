// A run is a list of stages, such as "values:500,distillation:20+evolution:20". The algorithms of a stage take turns,
// each for its number of iterations. A stage lasts one round of turns, and the last goes on until the run ends.
import { networkOf } from "../agents/networks/registry.js";
import { InputError } from "../runtime/errors.js";
import { algorithmOf } from "./algorithms/registry.js";
import type { Algorithm, TrainingSettings } from "./types.js";

const FINAL_LEARNING_RATE_SHARE = 0.1;

export type Stage = { algorithm: Algorithm; iterations: number }[];

export const lengthOf = (stage: Stage): number => stage.reduce((sum, { iterations }) => sum + iterations, 0);

export function parseStages(text: string): Stage[] {
  const refuse = (): never => {
    throw new InputError(
      `The recipe's stages is ${text}. It must list algorithms with their iterations, such as imitation:20,reinforce:100.`,
    );
  };
  const stages = text.split(",").map((stage) =>
    stage.split("+").map((turn) => {
      const [, name, count] = /^\s*(\w+)\s*:\s*(\d{1,9})\s*$/.exec(turn) ?? refuse();
      return { algorithm: algorithmOf(name), iterations: Number(count) };
    }),
  );
  return stages.every((stage) => lengthOf(stage) > 0) ? stages : refuse();
}

export function stagesOf(settings: TrainingSettings): Stage[] {
  return parseStages(settings.stages ?? networkOf(settings.env, settings.policy).stagesOf(settings));
}

/**
 * The learning rate falls through each stage, and through the last by the recipe's `iterations`. It does not depend on
 * where a run stops, so a run can be extended.
 */
export function turnAt(
  iteration: number,
  settings: TrainingSettings,
): { algorithm: Algorithm; learningRate: number } {
  const stages = stagesOf(settings);
  let start = 0;
  while (stages.length > 1 && iteration >= start + lengthOf(stages[0]))
    start += lengthOf(stages.shift() as Stage);
  const [stage] = stages;
  let place = (iteration - start) % lengthOf(stage);
  const { algorithm } = stage.find(({ iterations }) => {
    place -= iterations;
    return place < 0;
  }) as Stage[number];
  const left = settings.iterations - start;
  // One algorithm that the recipe's end cuts short still settles by then.
  const span = stages.length === 1 ? left : Math.min(lengthOf(stage), stage.length === 1 ? left : Infinity);
  const progress = Math.min(1, (iteration - start) / Math.max(1, span));
  const first = settings[algorithm.learningRate] as number;
  return { algorithm, learningRate: first * (1 - (1 - FINAL_LEARNING_RATE_SHARE) * progress) };
}
