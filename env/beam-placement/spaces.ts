import { Box, Dict } from "../core/spaces.js";
import { MAX_SLOTS_OF_POSITION } from "./model/budget.js";
import type { PlacementScenario as Scenario } from "./scenarios.js";
import type { PlacementAction, PlacementFacts, PlacementObservation } from "./types.js";

function mapBox({ area, beams }: Scenario, shape: number[]): Box<"float64"> {
  const edgeKm = Math.ceil(area.radiusKm + beams.maxRadiusKm + 0.001);
  return new Box("float64", shape, -edgeKm, edgeKm);
}

export function observationSpaceOf(
  scenario: Scenario,
  { users }: PlacementFacts,
): Dict<PlacementObservation> {
  return new Dict<PlacementObservation>({
    userKm: mapBox(scenario, [users, 2]),
    demandMbit: new Box("float64", [users], 0, Infinity),
    positionOf: new Box("int32", [users], -1, users - 1),
    uncovered: new Box("int32", [1], 0, users),
    positions: new Box("int32", [1], 0, users),
    centreKm: mapBox(scenario, [users, 2]),
    radiusKm: new Box("float64", [users], 0, scenario.beams.maxRadiusKm),
    slotsLeft: new Box("int32", [users], 0, MAX_SLOTS_OF_POSITION),
  });
}

export function actionSpaceOf(scenario: Scenario, { users }: PlacementFacts): Dict<PlacementAction> {
  const { beams } = scenario;
  return new Dict<PlacementAction>({
    centreKm: mapBox(scenario, [2]),
    radiusKm: new Box("float64", [1], beams.minRadiusKm, beams.maxRadiusKm),
    admit: new Box("uint8", [users], 0, 1),
    lit: new Box("int32", [beams.count], -1, users - 1),
  });
}
