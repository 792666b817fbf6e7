import { calibrationReproduction } from "./3gpp/calibration.js";
import { beamDirectionReproduction } from "./beam-direction.js";
import { beamFrequencyReproduction } from "./beam-frequency.js";
import { beamHoppingReproduction } from "./beam-hopping.js";
import { beamPlacementReproduction } from "./beam-placement.js";
import { beamRevisitReproduction } from "./beam-revisit.js";
import type { Reproduction } from "./types.js";

/** One for each paper, then the calibration. */
export const REPRODUCTIONS: readonly Reproduction[] = [
  beamFrequencyReproduction,
  beamHoppingReproduction,
  beamRevisitReproduction,
  beamDirectionReproduction,
  beamPlacementReproduction,
  calibrationReproduction,
];
