// How a learner's wrapper reaches the environment beneath the others.
import { BaseEnv } from "../../env/core/base-env.js";
import type { Env } from "../../env/core/types.js";
import { Wrapper } from "../../env/wrappers/wrapper.js";
import { InputError } from "../../runtime/errors.js";

export function innermost(env: Env): Env {
  return env instanceof Wrapper ? innermost(env.inner) : env;
}

/** What the environment itself shows now, whatever the wrappers around it make of that. */
export function ownObservation(env: Env): unknown {
  const base = innermost(env);
  return base instanceof BaseEnv ? base.observation() : base.restore(base.snapshot());
}

export function requireOwnActions(env: Env, wrapper: string): void {
  if (env.actionSpace === innermost(env).actionSpace) return;
  throw new InputError(
    `${wrapper} makes the environment's own action. Put it inside wrappers of the action.`,
  );
}
