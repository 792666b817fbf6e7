import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS } from "./constraints.js";
import { BeamRevisitEnv } from "./env.js";
import { metrics } from "./metrics.js";
import { rewards } from "./reward.js";
import { REVISIT_PRESETS, type RevisitScenario, revisitSchema } from "./scenarios.js";
import type { RevisitOutcome } from "./types.js";

export const beamRevisit = {
  id: "BeamRevisit-v0" as const,
  description: "Give each cell a satellite, a beam and a run of slots, so that beams come back soon.",
  schema: revisitSchema,
  presets: REVISIT_PRESETS,
  rewards,
  metrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<RevisitScenario, RevisitOutcome>): BeamRevisitEnv => new BeamRevisitEnv(setup),
} satisfies EnvDefinition<RevisitScenario, RevisitOutcome, BeamRevisitEnv>;
