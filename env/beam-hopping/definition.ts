import type { EnvDefinition, EnvSetup } from "../core/definition.js";
import { BeamHoppingEnv } from "./env.js";
import { HOPPING_REWARDS } from "./reward.js";
import { HOPPING_PRESETS, type HoppingScenario, hoppingSchema } from "./scenarios.js";
import type { HoppingOutcome } from "./types.js";

export const beamHopping = {
  id: "BeamHopping-v0" as const,
  description: "Serving satellites, beam hopping and terrestrial spectrum for Earth-fixed cells.",
  schema: hoppingSchema,
  presets: HOPPING_PRESETS,
  rewards: HOPPING_REWARDS,
  metrics: [
    { name: "backlogMbit", label: "Mean queue of a cell (Mbit)", better: "lower" },
    { name: "handoversPerEpoch", label: "Handovers of a cell (per epoch)", better: "lower" },
    { name: "worstCellHandoversPerEpoch", label: "Handovers of the worst cell (per epoch)", better: "lower" },
    { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
    { name: "unservedMbit2", label: "Sum of squared unserved queues (Mbit²)", better: "lower" },
    { name: "utilisation", label: "Beam slots lit (share)", better: "higher" },
    { name: "sharedSlotShare", label: "Lit slots with the terrestrial band (share)", better: "higher" },
  ],
  create: (setup: EnvSetup<HoppingScenario, HoppingOutcome>): BeamHoppingEnv => new BeamHoppingEnv(setup),
} satisfies EnvDefinition<HoppingScenario, HoppingOutcome, BeamHoppingEnv>;
