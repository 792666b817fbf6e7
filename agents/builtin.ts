import type { AgentTable } from "./types.js";

/** Each environment's heuristics, by its id. */
export const HEURISTICS: Record<string, AgentTable> = {};
