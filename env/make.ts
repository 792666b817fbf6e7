import { BUILTIN_ENVIRONMENTS, type BuiltinEnvs } from "./builtin.js";
import type { EnvDefinition } from "./core/definition.js";
import { definitionOf, instantiate, register } from "./core/registry.js";
import type { Env, MakeOptions, StepInfo } from "./core/types.js";
import { noEffectNotices } from "./scenario/no-effect.js";

export { allDefinitions, definitionOf, register } from "./core/registry.js";

export const DEFAULT_ENV_ID = "BeamFrequency-v0";

for (const definition of BUILTIN_ENVIRONMENTS) register(definition as EnvDefinition);

export type EnvId = keyof BuiltinEnvs;
export type EnvById<Id extends EnvId> = BuiltinEnvs[Id];
export type OutcomeById<Id extends EnvId> = Omit<ReturnType<EnvById<Id>["step"]>["info"], keyof StepInfo>;

/** Makes a registered environment. Call `reset` before the first `step`. */
export function make<Id extends EnvId>(id: Id, options?: MakeOptions<OutcomeById<Id>>): EnvById<Id>;
export function make(id: string, options?: MakeOptions): Env;
export function make(id: string, options?: MakeOptions): Env {
  const definition = definitionOf(id);
  const env = instantiate(definition, options);
  if (isBuiltin(id))
    (env.notices as string[]).push(...noEffectNotices(definition, options?.scenario ?? {}, env.scenario));
  return env;
}

export function isBuiltin(id: string): boolean {
  return BUILTIN_ENVIRONMENTS.some((definition) => definition.id === id);
}
