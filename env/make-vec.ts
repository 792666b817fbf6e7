import { InputError } from "../runtime/errors.js";
import type { Env, MakeOptions } from "./core/types.js";
import { type AutoresetMode, VectorEnv } from "./core/vector-env.js";
import { type EnvById, type EnvId, make, type OutcomeById } from "./make.js";
import type { ActionOf, InfoOf, ObservationOf } from "./wrappers/wrapper.js";

const MAX_COUNT = 4096;

export interface VectorOptions<Made, Wrapped, Outcome = never> extends MakeOptions<Outcome> {
  /** How many environments. */
  count: number;
  /** "next-step" by default. */
  autoreset?: AutoresetMode;
  /** Wraps each environment. */
  wrap?: (env: Made, index: number) => Wrapped;
}

/** Makes `count` environments that are stepped in one call. The other options are `make`'s. */
export function makeVec<Id extends EnvId, Wrapped extends Env = EnvById<Id>>(
  id: Id,
  options: VectorOptions<EnvById<Id>, Wrapped, OutcomeById<Id>>,
): VectorEnv<ObservationOf<Wrapped>, ActionOf<Wrapped>, InfoOf<Wrapped>>;
export function makeVec<Wrapped extends Env = Env>(
  id: string,
  options: VectorOptions<Env, Wrapped>,
): VectorEnv<ObservationOf<Wrapped>, ActionOf<Wrapped>, InfoOf<Wrapped>>;
export function makeVec(id: string, options: VectorOptions<never, Env>): VectorEnv {
  const { count, autoreset = "next-step", wrap, ...makeOptions } = options ?? {};
  if (!Number.isInteger(count) || count < 1 || count > MAX_COUNT) {
    throw new InputError(`count is ${count}; it must be from 1 to ${MAX_COUNT}, as in { count: 8 }.`);
  }
  const envs = Array.from({ length: count }, (_, index) => {
    const env = make(id, makeOptions);
    return wrap ? wrap(env as never, index) : env;
  });
  return new VectorEnv(envs, autoreset, makeOptions.strict ?? false);
}
