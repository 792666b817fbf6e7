import type { RewardSpec } from "../core/definition.js";
import type { PlacementOutcome } from "./types.js";

export const rewards = {
  slots: {
    description: "Sums to minus the slots of the hopping period, with more for each user in outage.",
    metric: "slots",
    compute: ({ slotsCharged }) => 0 - slotsCharged,
  },
  positions: {
    description: "Sums to minus the number of beam positions, with one more for each user in outage.",
    metric: "positions",
    compute: ({ positionsCharged }) => 0 - positionsCharged,
  },
} satisfies Record<string, RewardSpec<PlacementOutcome>>;
