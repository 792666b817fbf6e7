// What `make` gives for each id: interfaces, so that the classes behind them stay out of the published API.

import type { DirectionScenario } from "./beam-direction/scenarios.js";
import type {
  DirectionAction,
  DirectionFacts,
  DirectionObservation,
  DirectionOutcome,
} from "./beam-direction/types.js";
import type { BeamFrequencyScenario } from "./beam-frequency/scenarios.js";
import type {
  BeamFrequencyAction,
  BeamFrequencyFacts,
  BeamFrequencyObservation,
  BeamFrequencyOutcome,
} from "./beam-frequency/types.js";
import type { HoppingScenario } from "./beam-hopping/scenarios.js";
import type {
  HoppingAction,
  HoppingFacts,
  HoppingObservation,
  HoppingOutcome,
} from "./beam-hopping/types.js";
import type { PlacementScenario } from "./beam-placement/scenarios.js";
import type {
  PlacementAction,
  PlacementFacts,
  PlacementObservation,
  PlacementOutcome,
} from "./beam-placement/types.js";
import type { RevisitScenario } from "./beam-revisit/scenarios.js";
import type {
  RevisitAction,
  RevisitFacts,
  RevisitObservation,
  RevisitOutcome,
} from "./beam-revisit/types.js";
import type { Dict } from "./core/spaces.js";
import type { Env } from "./core/types.js";

interface DictEnv<Observation extends object, Action extends object, Scenario, Facts, Outcome>
  extends Env<Observation, Action, Scenario, Facts, Outcome> {
  readonly observationSpace: Dict<Observation>;
  readonly actionSpace: Dict<Action>;
}

export interface BuiltinEnvs {
  "BeamFrequency-v0": DictEnv<
    BeamFrequencyObservation,
    BeamFrequencyAction,
    BeamFrequencyScenario,
    BeamFrequencyFacts,
    BeamFrequencyOutcome
  >;
  "BeamHopping-v0": DictEnv<HoppingObservation, HoppingAction, HoppingScenario, HoppingFacts, HoppingOutcome>;
  "BeamRevisit-v0": DictEnv<RevisitObservation, RevisitAction, RevisitScenario, RevisitFacts, RevisitOutcome>;
  "BeamDirection-v0": DictEnv<
    DirectionObservation,
    DirectionAction,
    DirectionScenario,
    DirectionFacts,
    DirectionOutcome
  >;
  "BeamPlacement-v0": DictEnv<
    PlacementObservation,
    PlacementAction,
    PlacementScenario,
    PlacementFacts,
    PlacementOutcome
  >;
}
