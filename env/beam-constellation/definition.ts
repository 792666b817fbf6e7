import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS, V1_CONSTRAINTS } from "./constraints.js";
import { BeamConstellationEnv } from "./env.js";
import { metrics } from "./metrics.js";
import { rewards } from "./reward.js";
import {
  type ConstellationScenario,
  constellationPresets,
  constellationScenarioSchema,
} from "./scenarios.js";
import {
  type ConstellationV1Scenario,
  constellationV1Presets,
  constellationV1Schema,
} from "./scenarios-v1.js";
import type { ConstellationOutcome } from "./types.js";

export const beamConstellation = {
  id: "BeamConstellation-v0" as const,
  description:
    "Serve a country with every satellite in view: a satellite and a dwell for each cell and channel. An upper bound.",
  schema: constellationScenarioSchema,
  presets: constellationPresets,
  rewards,
  metrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<ConstellationScenario, ConstellationOutcome>): BeamConstellationEnv =>
    new BeamConstellationEnv(setup),
} satisfies EnvDefinition<ConstellationScenario, ConstellationOutcome, BeamConstellationEnv>;

export const beamConstellationV1 = {
  ...beamConstellation,
  id: "BeamConstellation-v1" as const,
  description: "The same with an operator's limits: neighbours, power, the feeder link and the cells' area.",
  schema: constellationV1Schema,
  presets: constellationV1Presets,
  constraints: V1_CONSTRAINTS,
  create: (
    setup: EnvSetup<ConstellationV1Scenario, ConstellationOutcome>,
  ): BeamConstellationEnv<ConstellationV1Scenario> => new BeamConstellationEnv(setup),
};
