import { BUILTIN_ENVIRONMENTS } from "./builtin.js";
import type { EnvDefinition } from "./core/definition.js";
import { definitionOf, instantiate, register } from "./core/registry.js";
import type { Env, MakeOptions } from "./core/types.js";

export { allDefinitions, definitionOf, register } from "./core/registry.js";

export const DEFAULT_ENV_ID = "BeamFrequency-v0";

for (const definition of BUILTIN_ENVIRONMENTS) register(definition as EnvDefinition);

type Builtin = (typeof BUILTIN_ENVIRONMENTS)[number];
export type EnvId = Builtin["id"];
type DefinitionById<Id extends EnvId> = Extract<Builtin, { id: Id }>;
export type EnvById<Id extends EnvId> = ReturnType<DefinitionById<Id>["create"]>;
export type OutcomeById<Id extends EnvId> = Parameters<
  Parameters<DefinitionById<Id>["create"]>[0]["reward"]
>[0];

/** Makes a registered environment. Call `reset` before the first `step`. */
export function make<Id extends EnvId>(id: Id, options?: MakeOptions<OutcomeById<Id>>): EnvById<Id>;
export function make(id: string, options?: MakeOptions): Env;
export function make(id: string, options?: MakeOptions): Env {
  return instantiate(definitionOf(id), options);
}
