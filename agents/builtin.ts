import { beamHoppingAgents } from "./beam-hopping/agents.js";
import type { AgentTable } from "./types.js";

/** Each environment's heuristics, by its id. */
export const HEURISTICS: Record<string, AgentTable> = {
  "BeamHopping-v0": beamHoppingAgents,
};
