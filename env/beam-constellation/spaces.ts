import { NONE } from "../core/none.js";
import { Box, Dict } from "../core/spaces.js";
import type { ConstellationScenario } from "./scenarios.js";
import { isV1 } from "./scenarios-v1.js";
import type { ConstellationAction, ConstellationFacts, ConstellationObservation } from "./types.js";

export function observationSpaceOf(
  scenario: ConstellationScenario,
  facts: ConstellationFacts,
): Dict<ConstellationObservation> {
  const { cells, channels, links, satellites } = facts;
  return new Dict<ConstellationObservation>({
    step: new Box("int32", [1], 0, scenario.steps),
    timeMs: new Box("float64", [1], -Infinity, Infinity),
    demandMbps: new Box("float64", [cells], 0, Infinity),
    satelliteKm: new Box("float64", [satellites, 3], -Infinity, Infinity),
    satelliteKmPerS: new Box("float32", [satellites, 3], -Infinity, Infinity),
    linkSatellite: new Box("int32", [cells, links], NONE, satellites - 1),
    linkSnr: new Box("float32", [cells, links], 0, Infinity),
    linkSinElevation: new Box("float32", [cells, links], 0, 1),
    heldLink: new Box("int32", [cells, channels], NONE, links - 1),
    heldShare: new Box("float64", [cells, channels], 0, 1),
    newCellLimit: new Box("int32", [1], 0, cells),
    ...(isV1(scenario) && {
      linkPowerW: new Box("float32", [cells, links], 0, Infinity),
      satelliteShare: new Box("float64", [satellites], 0, 1),
    }),
  });
}

export function actionSpaceOf({ cells, channels, links }: ConstellationFacts): Dict<ConstellationAction> {
  return new Dict<ConstellationAction>({
    link: new Box("int32", [cells, channels], NONE, links - 1),
    share: new Box("float64", [cells, channels], 0, 1),
  });
}
