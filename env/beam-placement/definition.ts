import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { CONSTRAINTS } from "./constraints.js";
import { BeamPlacementEnv } from "./env.js";
import { metrics } from "./metrics.js";
import { rewards } from "./reward.js";
import { type PlacementScenario, PRESETS, scenarioSchema } from "./scenarios.js";
import type { PlacementOutcome } from "./types.js";

export const beamPlacement = {
  id: "BeamPlacement-v0" as const,
  description: "Cover the users with beam positions, then hop over them in the fewest slots (Lyu and Qi).",
  schema: scenarioSchema,
  presets: PRESETS,
  rewards,
  metrics,
  constraints: CONSTRAINTS,
  create: (setup: EnvSetup<PlacementScenario, PlacementOutcome>): BeamPlacementEnv =>
    new BeamPlacementEnv(setup),
} satisfies EnvDefinition<PlacementScenario, PlacementOutcome, BeamPlacementEnv>;
