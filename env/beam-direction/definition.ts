import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS } from "./constraints.js";
import { BeamDirectionEnv } from "./env.js";
import { metrics } from "./metrics.js";
import { rewards } from "./reward.js";
import { type DirectionScenario, directionPresets, directionSchema } from "./scenarios.js";
import type { DirectionOutcome } from "./types.js";

export const beamDirection = {
  id: "BeamDirection-v0" as const,
  description:
    "Aim the beams of several satellites, and share their subchannels and power fairly among users.",
  schema: directionSchema,
  presets: directionPresets,
  rewards,
  metrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<DirectionScenario, DirectionOutcome>): BeamDirectionEnv =>
    new BeamDirectionEnv(setup),
} satisfies EnvDefinition<DirectionScenario, DirectionOutcome, BeamDirectionEnv>;
