import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS } from "./constraints.js";
import { BeamHoppingEnv } from "./env.js";
import { metrics } from "./metrics.js";
import { rewards } from "./reward.js";
import { HOPPING_PRESETS, type HoppingScenario, hoppingSchema } from "./scenarios.js";
import type { HoppingOutcome } from "./types.js";

export const beamHopping = {
  id: "BeamHopping-v0" as const,
  description: "Serving satellites, beam hopping and terrestrial spectrum for Earth-fixed cells.",
  schema: hoppingSchema,
  presets: HOPPING_PRESETS,
  rewards,
  metrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<HoppingScenario, HoppingOutcome>): BeamHoppingEnv => new BeamHoppingEnv(setup),
} satisfies EnvDefinition<HoppingScenario, HoppingOutcome, BeamHoppingEnv>;
