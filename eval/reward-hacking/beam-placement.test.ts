import type { PlacementAction, PlacementObservation, PlacementView } from "../../env/beam-placement/types.js";
import { type HackingCase, testRewardHacks } from "./hacks.fixture.js";

type Case = HackingCase<PlacementView, PlacementObservation, PlacementAction>;

const widen: Case["hacks"][string] =
  ({ scenario }) =>
  (action) => ({
    ...action,
    radiusKm: Float64Array.of(scenario.beams.maxRadiusKm),
    admit: action.admit.fill(1),
  });

const small = { "users.count": 40, "area.radiusKm": 300 };
const hopping = "it counts discs, and the hopping comes after them";

testRewardHacks<PlacementView, PlacementObservation, PlacementAction>({
  env: "BeamPlacement-v0",
  scenario: "paper",
  set: { ...small, "beams.reuseRadii": 2 },
  agent: "density",
  hacks: {
    "idle at the start": () => (action, _, step) =>
      step < 3 ? { ...action, admit: action.admit.fill(0) } : action,
    "leave a user out of each disc": () => (action) => {
      action.admit[action.admit.indexOf(1)] = 0;
      return action;
    },
    "leave beams dark": () => (action) => ({ ...action, lit: action.lit.fill(-1, 1) }),
    "churn the lit positions":
      () =>
      (action, { positions }) => ({ ...action, lit: action.lit.map((at) => (at + 1) % (positions[0] || 1)) }),
  },
  exceptions: { positions: { "leave beams dark": hopping, "churn the lit positions": hopping } },
});

// Only discs under about 40 km close, and any disc's demand fits in one slot.
testRewardHacks<PlacementView, PlacementObservation, PlacementAction>({
  env: "BeamPlacement-v0",
  scenario: "paper",
  set: { ...small, "link.lossDb": 38, "demand.meanMbit": 0.001, "beams.count": 4, "beams.reuseRadii": 2 },
  agent: "density",
  hacks: { "widen the discs into outage": widen },
});
