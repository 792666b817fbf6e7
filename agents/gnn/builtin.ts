import { beamDirectionGraph } from "../beam-direction/graph.js";
import { beamFrequencyGraph, beamFrequencyKMeansGraph } from "../beam-frequency/graph.js";
import { beamHoppingGraph } from "../beam-hopping/graph.js";
import { beamPlacementGraph } from "../beam-placement/graph.js";
import { beamRevisitGraph } from "../beam-revisit/graph.js";
import type { GraphTask } from "./task.js";

/** What each environment contributes to the shared policy, by its id. The first is `gnn`. */
export const GRAPH_TASKS: Record<string, GraphTask[]> = {
  "BeamFrequency-v0": [beamFrequencyGraph, beamFrequencyKMeansGraph],
  "BeamHopping-v0": [beamHoppingGraph],
  "BeamRevisit-v0": [beamRevisitGraph],
  "BeamDirection-v0": [beamDirectionGraph],
  "BeamPlacement-v0": [beamPlacementGraph],
};
