import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { BeamRevisitEnv } from "./env.js";
import { REVISIT_REWARDS } from "./reward.js";
import { REVISIT_PRESETS, type RevisitScenario, revisitSchema } from "./scenarios.js";
import type { RevisitOutcome } from "./types.js";

export const beamRevisit = {
  id: "BeamRevisit-v0" as const,
  description: "Give each cell a satellite, a beam and a run of slots, so that beams come back soon.",
  schema: revisitSchema,
  presets: REVISIT_PRESETS,
  rewards: REVISIT_REWARDS,
  metrics: [
    { name: "revisitMs", label: "Mean beam revisit time (ms)", better: "lower" },
    { name: "backlogMbit", label: "Mean queue of a cell (Mbit)", better: "lower" },
    { name: "handoversPerEpoch", label: "Handovers of a cell (per epoch)", better: "lower" },
    { name: "objectiveMs", label: "Revisit time weighted for handovers (ms)", better: "lower" },
    { name: "revisitGapMs", label: "Revisit time above its floor (ms)", better: "lower" },
    { name: "serviceSlots", label: "Service of a cell (slots per epoch)", better: "higher" },
    { name: "overdueShare", label: "Cells past the revisit limit (share)", better: "lower" },
    { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
  ],
  create: (setup: EnvSetup<RevisitScenario, RevisitOutcome>): BeamRevisitEnv => new BeamRevisitEnv(setup),
} satisfies EnvDefinition<RevisitScenario, RevisitOutcome, BeamRevisitEnv>;
