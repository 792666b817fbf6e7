import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { BeamDirectionEnv } from "./env.js";
import { directionRewards } from "./reward.js";
import { type DirectionScenario, directionPresets, directionSchema } from "./scenarios.js";
import type { DirectionOutcome } from "./types.js";

export const beamDirection = {
  id: "BeamDirection-v0" as const,
  description:
    "Aim the beams of several satellites, and share their subchannels and power fairly among users.",
  schema: directionSchema,
  presets: directionPresets,
  rewards: directionRewards,
  metrics: [
    { name: "alphaUtility", label: "Total α-utility", better: "higher" },
    { name: "throughputMbps", label: "Sum rate (Mbit/s)", better: "higher" },
    { name: "servedUsers", label: "Users served", better: "higher" },
    { name: "jainIndex", label: "Jain's index of rates", better: "higher" },
    { name: "utilityJainIndex", label: "Jain's index of utilities", better: "higher" },
    { name: "worstUserMbps", label: "Worst user's rate (Mbit/s)", better: "higher" },
  ],
  create: (setup: EnvSetup<DirectionScenario, DirectionOutcome>): BeamDirectionEnv =>
    new BeamDirectionEnv(setup),
} satisfies EnvDefinition<DirectionScenario, DirectionOutcome, BeamDirectionEnv>;
