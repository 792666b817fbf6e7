import { beamDirectionAgents } from "./beam-direction/agents.js";
import { beamFrequencyAgents } from "./beam-frequency/agents.js";
import { beamHoppingAgents } from "./beam-hopping/agents.js";
import { beamPlacementAgents } from "./beam-placement/agents.js";
import { beamRevisitAgents } from "./beam-revisit/agents.js";
import type { AgentTable } from "./types.js";

/** Each environment's heuristics, by its id. */
export const HEURISTICS: Record<string, AgentTable> = {
  "BeamFrequency-v0": beamFrequencyAgents,
  "BeamHopping-v0": beamHoppingAgents,
  "BeamRevisit-v0": beamRevisitAgents,
  "BeamDirection-v0": beamDirectionAgents,
  "BeamPlacement-v0": beamPlacementAgents,
};
