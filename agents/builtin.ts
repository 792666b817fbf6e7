import { beamConstellationAgents } from "./beam-constellation/index.js";
import { beamDirectionAgents } from "./beam-direction/index.js";
import { beamFrequencyAgents } from "./beam-frequency/index.js";
import { beamHoppingAgents } from "./beam-hopping/index.js";
import { beamPlacementAgents } from "./beam-placement/index.js";
import { beamRevisitAgents } from "./beam-revisit/index.js";
import type { EnvAgents } from "./types.js";

/** By the environment's id. */
export const ENV_AGENTS: Record<string, EnvAgents> = {
  "BeamFrequency-v0": beamFrequencyAgents,
  "BeamHopping-v0": beamHoppingAgents,
  "BeamRevisit-v0": beamRevisitAgents,
  "BeamDirection-v0": beamDirectionAgents,
  "BeamPlacement-v0": beamPlacementAgents,
  "BeamConstellation-v0": beamConstellationAgents,
  "BeamConstellation-v1": beamConstellationAgents,
};
