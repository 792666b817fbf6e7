import { beamDirectionReproduction } from "./beam-direction.js";
import { beamHoppingReproduction } from "./beam-hopping.js";
import { beamPlacementReproduction } from "./beam-placement.js";
import { beamRevisitReproduction } from "./beam-revisit.js";
import type { Reproduction } from "./types.js";

/** One for each paper. */
export const REPRODUCTIONS: readonly Reproduction[] = [
  beamHoppingReproduction,
  beamRevisitReproduction,
  beamDirectionReproduction,
  beamPlacementReproduction,
];
