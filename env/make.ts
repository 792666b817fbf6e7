import { BUILTIN_ENVIRONMENTS } from "./builtin.js";
import type { BuiltinEnvs } from "./builtin-types.js";
import type { EnvDefinition } from "./core/definition.js";
import { definitionOf, instantiate, register } from "./core/registry.js";
import type { Env, MakeOptions, StepInfo } from "./core/types.js";

export { allDefinitions, definitionOf, register } from "./core/registry.js";

export const DEFAULT_ENV_ID = "BeamFrequency-v0";

for (const definition of BUILTIN_ENVIRONMENTS) register(definition as EnvDefinition);

export type EnvId = keyof BuiltinEnvs;
export type EnvById<Id extends EnvId> = BuiltinEnvs[Id];
export type OutcomeById<Id extends EnvId> = Omit<ReturnType<EnvById<Id>["step"]>["info"], keyof StepInfo>;

// Does not compile when builtin-types.ts and the definitions disagree.
BUILTIN_ENVIRONMENTS satisfies readonly {
  [Id in EnvId]: { id: Id; create(setup: never): EnvById<Id> };
}[EnvId][];

/** Makes a registered environment. Call `reset` before the first `step`. */
export function make<Id extends EnvId>(id: Id, options?: MakeOptions<OutcomeById<Id>>): EnvById<Id>;
export function make(id: string, options?: MakeOptions): Env;
export function make(id: string, options?: MakeOptions): Env {
  return instantiate(definitionOf(id), options);
}
