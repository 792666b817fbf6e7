import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS } from "./constraints.js";
import { BeamFrequencyEnv } from "./env.js";
import { metrics, scenarioMetrics } from "./metrics.js";
import { rewards } from "./reward.js";
import { type BeamFrequencyScenario, presets, scenarioSchema } from "./scenarios.js";
import type { BeamFrequencyOutcome } from "./types.js";

export const beamFrequency = {
  id: "BeamFrequency-v0" as const,
  description: "Each slot, give every spot beam a user and power on each channel, to keep latency low.",
  schema: scenarioSchema,
  presets,
  rewards,
  metrics,
  scenarioMetrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<BeamFrequencyScenario, BeamFrequencyOutcome>): BeamFrequencyEnv =>
    new BeamFrequencyEnv(setup),
} satisfies EnvDefinition<BeamFrequencyScenario, BeamFrequencyOutcome, BeamFrequencyEnv>;
