import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import type { Policy } from "../../types.js";
import { improve } from "../solver/improve.js";
import { Planner } from "../solver/planner.js";

type ConstellationPolicy = Policy<ConstellationObservation, ConstellationAction>;

/** Satellites take turns to add the grants that raise the served rate most, net of interference. None is taken back. */
export function createGreedy(view: ConstellationView): ConstellationPolicy {
  const planner = new Planner(view, false);
  return {
    act(observation) {
      planner.open(observation);
      planner.takeRounds(1.5, 5);
      return planner.finish();
    },
  };
}

export function createLocalSearch(view: ConstellationView, passes?: number): ConstellationPolicy {
  const planner = new Planner(view);
  return {
    act(observation) {
      planner.open(observation);
      planner.takeRounds(2, 4);
      improve(planner, passes);
      return planner.finish();
    },
  };
}
