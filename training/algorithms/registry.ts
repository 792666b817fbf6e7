// The training algorithms by name: the built-in ones, and those that a user has registered.
import { z } from "zod";
import { InputError, lookUp } from "../../runtime/errors.js";
import type { Algorithm, Gradient, Rollouts } from "../types.js";
import { evolution } from "./evolution.js";
import { dagger, distillation, imitation } from "./imitation.js";
import { pathwise } from "./pathwise.js";
import { reinforce } from "./reinforce.js";
import { values } from "./values.js";

const BUILTIN: Algorithm[] = [imitation, dagger, distillation, values, evolution, reinforce, pathwise];
const algorithms: Record<string, Algorithm> = Object.fromEntries(BUILTIN.map((one) => [one.name, one]));
const DEFAULT_LEARNING_RATE = 0.01;

export const algorithmOf = (name: string): Algorithm => lookUp("algorithm", name, algorithms);

export const isBuiltinAlgorithm = (name: string): boolean => BUILTIN.includes(algorithms[name]);

export interface AlgorithmSpec {
  /** For the recipe's `stages`. */
  name: string;
  /** Its numbers' defaults, which `train --recipe` changes and `rollouts.settings` holds. */
  settings?: Readonly<Record<string, number>>;
  /** Adam's first, which the setting NAMELearningRate changes. By default, 0.01. */
  learningRate?: number;
  /** One rollout worker's gradient of a loss. It must draw from `rollouts.random` alone, and not change `weights`. */
  gradient(rollouts: Rollouts, weights: Float32Array): Gradient | Promise<Gradient>;
}

/** Lets `beamgym train --recipe stages=NAME:ITERATIONS` train any network by an algorithm of your own. */
export function registerAlgorithm(spec: AlgorithmSpec): void {
  if (
    typeof spec?.name !== "string" ||
    !/^[a-zA-Z]\w*$/.test(spec.name) ||
    typeof spec.gradient !== "function"
  )
    throw new InputError(
      "An algorithm needs a name of letters and digits, and a function gradient(rollouts, weights).",
    );
  const { name, settings = {} } = spec;
  if (Object.hasOwn(algorithms, name)) throw new InputError(`There is an algorithm "${name}" already.`);
  const learningRate = `${name}LearningRate`;
  const numbers = Object.entries(settings).map(([setting, value]) => [setting, z.number().default(value)]);
  algorithms[name] = {
    name,
    phase: name,
    learningRate,
    settings: {
      ...Object.fromEntries(numbers),
      [learningRate]: z
        .number()
        .positive()
        .default(spec.learningRate ?? DEFAULT_LEARNING_RATE),
    },
    async work(worker, _, weights) {
      const result = await spec.gradient(worker, weights.slice());
      if (result?.gradient?.length === weights.length && result.gradient.every(Number.isFinite))
        return result;
      throw new InputError(
        `The algorithm ${name} must give { gradient }, with ${weights.length} finite numbers.`,
      );
    },
  };
}
