import { NONE } from "../core/none.js";
import { Box, Dict } from "../core/spaces.js";
import type { DirectionScenario } from "./scenarios.js";
import type { DirectionAction, DirectionFacts, DirectionObservation } from "./types.js";

export function observationSpaceOf(
  scenario: DirectionScenario,
  facts: DirectionFacts,
): Dict<DirectionObservation> {
  const { users, satellites } = facts;
  return new Dict<DirectionObservation>({
    slot: new Box("int32", [1], 0, scenario.steps),
    userLatLonDeg: new Box("float64", [users, 2], -180, 360),
    deliveredMbit: new Box("float64", [users], 0, Infinity),
    satelliteTrackKm: new Box("float64", [scenario.periodSlots, satellites, 3], -Infinity, Infinity),
    peakSnrPerW: new Box("float64", [satellites, users], 0, Infinity),
    visible: new Box("uint8", [satellites, users], 0, 1),
  });
}

export function actionSpaceOf(scenario: DirectionScenario, facts: DirectionFacts): Dict<DirectionAction> {
  const { users, beams, subchannels, candidates } = facts;
  return new Dict<DirectionAction>({
    centre: new Box("int32", [beams], NONE, candidates.length - 1),
    subchannels: new Box("uint8", [users, subchannels], 0, 1),
    powerW: new Box("float64", [beams], 0, scenario.satellites.maxBeamPowerW),
  });
}
