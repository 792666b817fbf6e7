import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS } from "./constraints.js";
import { BeamConstellationEnv } from "./env.js";
import { metrics } from "./metrics.js";
import { rewards } from "./reward.js";
import {
  type ConstellationScenario,
  constellationPresets,
  constellationScenarioSchema,
} from "./scenarios.js";
import type { ConstellationOutcome } from "./types.js";

export const beamConstellation = {
  id: "BeamConstellation-v0" as const,
  description:
    "Serve a country with every satellite in view: a satellite and a dwell for each cell and channel.",
  schema: constellationScenarioSchema,
  presets: constellationPresets,
  rewards,
  metrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<ConstellationScenario, ConstellationOutcome>): BeamConstellationEnv =>
    new BeamConstellationEnv(setup),
} satisfies EnvDefinition<ConstellationScenario, ConstellationOutcome, BeamConstellationEnv>;
