import type { RewardSpec } from "../core/definition.js";
import type { ConstellationOutcome } from "./types.js";

export const rewards: Record<string, RewardSpec<ConstellationOutcome>> = {
  served: {
    description: "The share of the step's demand that is served.",
    metric: "servedShare",
    compute: ({ servedMbps, offeredMbps }) => (offeredMbps > 0 ? servedMbps / offeredMbps : 1),
  },
  "alpha-utility": {
    description: "The mean over the cells of the α-utility of their served rate in Mbit/s.",
    metric: "alphaUtility",
    compute: ({ utility }) => utility,
  },
};
