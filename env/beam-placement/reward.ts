import type { RewardSpec } from "../core/definition.js";
import type { PlacementOutcome } from "./types.js";

export const rewards = {
  slots: {
    description: "Sums to minus the slots of the hopping period.",
    metric: "slots",
    compute: ({ slotsCharged }) => 0 - slotsCharged,
  },
  positions: {
    description: "Sums to minus the number of beam positions.",
    metric: "positions",
    compute: ({ positionsCharged }) => 0 - positionsCharged,
  },
} satisfies Record<string, RewardSpec<PlacementOutcome>>;
