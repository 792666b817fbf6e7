import type { DirectionView } from "../../env/beam-direction/types.js";
import type { AgentTable } from "../types.js";
import { PeriodPlanner, SCHEMES } from "./planner.js";

export const beamDirectionAgents: AgentTable<DirectionView> = {
  "matching-sca": {
    description:
      "Yuan et al.: matching for directions and subchannels, SCA for power, over the whole period.",
    create: (env) => new PeriodPlanner(env, SCHEMES["matching-sca"]),
  },
  "fixed-clusters": {
    description: "The paper's baseline 1: beams stay on the centres of user clusters.",
    create: (env) => new PeriodPlanner(env, SCHEMES["fixed-clusters"]),
  },
  "equal-power": {
    description: "The paper's baseline 2: each satellite's power is split equally among its beams.",
    create: (env) => new PeriodPlanner(env, SCHEMES["equal-power"]),
  },
};
