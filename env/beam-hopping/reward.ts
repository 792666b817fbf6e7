import type { RewardSpec } from "../core/definition.js";
import type { HoppingOutcome } from "./types.js";

export const rewards: Record<string, RewardSpec<HoppingOutcome>> = {
  backlog: {
    description: "Minus a cell's mean queue, in Mbit. Handovers are free, so set enforceHandoverLimit.",
    metric: "backlogMbit",
    compute: (outcome) => -outcome.backlogMbit,
  },
  "drift-plus-penalty": {
    description:
      "Minus V Σ (Q - D)², in units of an epoch's traffic, and minus each handover's virtual queue.",
    metric: "unservedMbit2",
    compute: (outcome) => -outcome.scaledDriftPlusPenalty,
  },
};
