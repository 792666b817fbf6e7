import { beamConstellation, beamConstellationV1 } from "./beam-constellation/definition.js";
import { beamDirection } from "./beam-direction/definition.js";
import { beamFrequency } from "./beam-frequency/definition.js";
import { beamHopping } from "./beam-hopping/definition.js";
import { beamPlacement } from "./beam-placement/definition.js";
import { beamRevisit } from "./beam-revisit/definition.js";
import type { EnvDefinition, EnvSetup } from "./core/definition.js";
import type { Dict } from "./core/spaces.js";
import type { Env } from "./core/types.js";

interface DictEnv<Observation extends object, Action extends object, Scenario, Facts, Outcome>
  extends Env<Observation, Action, Scenario, Facts, Outcome> {
  readonly observationSpace: Dict<Observation>;
  readonly actionSpace: Dict<Action>;
}

interface Builtin<Id, Made> extends Omit<EnvDefinition, "id" | "create"> {
  id: Id;
  create(setup: never): Made;
}

/** Types what a definition makes by an interface, so that its class stays out of the published API. */
function builtin<Id, Observation extends object, Action extends object, Scenario, Facts, Outcome>(
  definition: Omit<EnvDefinition, "id" | "create"> & {
    id: Id;
    create(
      setup: EnvSetup<Scenario, Outcome>,
    ): { observationSpace: Dict<Observation>; actionSpace: Dict<Action>; facts: Facts } & NoInfer<
      DictEnv<Observation, Action, Scenario, Facts, Outcome>
    >;
  },
): Builtin<Id, DictEnv<Observation, Action, Scenario, Facts, Outcome>> {
  return definition;
}

/** The environments that ship with the package, the default first. */
export const BUILTIN_ENVIRONMENTS = [
  builtin(beamFrequency),
  builtin(beamHopping),
  builtin(beamRevisit),
  builtin(beamDirection),
  builtin(beamPlacement),
  builtin(beamConstellation),
  builtin(beamConstellationV1),
] as const;

/** What `make` gives for each id. */
export type BuiltinEnvs = {
  [Entry in (typeof BUILTIN_ENVIRONMENTS)[number] as Entry["id"]]: Entry extends Builtin<string, infer Made>
    ? Entry["id"] extends typeof beamFrequency.id
      ? Made & Required<Pick<Env, "coupling">>
      : Made
    : never;
};
