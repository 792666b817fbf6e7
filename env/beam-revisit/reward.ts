import type { RewardSpec } from "../core/definition.js";
import type { RevisitOutcome } from "./types.js";

export const rewards = {
  revisit: {
    description: "Minus a cell's mean unlit time, with small charges for backlog and handovers.",
    metric: "revisitMs",
    compute: ({ costMs, cells }) => -costMs / cells,
  },
  "drift-plus-penalty": {
    description:
      "Minus the paper's Lyapunov drift plus V times its charges for waits and handovers, per cell.",
    metric: "objectiveMs",
    compute: ({ driftPlusCost, cells }) => -driftPlusCost / cells,
  },
  backlog: {
    description: "Minus a cell's mean queue in Mbit.",
    metric: "backlogMbit",
    compute: ({ backlogMbit, cells }) => -backlogMbit / cells,
  },
} satisfies Record<string, RewardSpec<RevisitOutcome>>;
