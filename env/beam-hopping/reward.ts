import type { RewardSpec } from "../core/definition.js";
import type { HoppingOutcome } from "./types.js";

export const rewards: Record<string, RewardSpec<HoppingOutcome>> = {
  backlog: {
    description: "Minus a cell's mean queue, in Mbit. Handovers are free.",
    metric: "backlogMbit",
    compute: (outcome) => -outcome.backlogMbit,
  },
  "drift-plus-penalty": {
    description: "Minus the paper's V Σ (Q - D)² + Σ M m, which charges handovers by their virtual queues.",
    metric: "unservedMbit2",
    compute: (outcome) => -outcome.driftPlusPenalty,
  },
};
