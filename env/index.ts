// What `leo-beam-gym/env` exports. The files in entries/ add the readers of users' files.

export { ConstraintError, InputError } from "../runtime/errors.js";
export type { ConstellationScenario as BeamConstellationScenario } from "./beam-constellation/scenarios.js";
export type { ConstellationV1Scenario as BeamConstellationV1Scenario } from "./beam-constellation/scenarios-v1.js";
export type {
  ConstellationAction as BeamConstellationAction,
  ConstellationFacts as BeamConstellationFacts,
  ConstellationObservation as BeamConstellationObservation,
  ConstellationOutcome as BeamConstellationOutcome,
  ConstellationView as BeamConstellationView,
} from "./beam-constellation/types.js";
export type { DirectionScenario as BeamDirectionScenario } from "./beam-direction/scenarios.js";
export type {
  DirectionAction as BeamDirectionAction,
  DirectionFacts as BeamDirectionFacts,
  DirectionObservation as BeamDirectionObservation,
  DirectionOutcome as BeamDirectionOutcome,
  DirectionView as BeamDirectionView,
} from "./beam-direction/types.js";
export type { BeamFrequencyScenario } from "./beam-frequency/scenarios.js";
export type {
  BeamFrequencyAction,
  BeamFrequencyFacts,
  BeamFrequencyObservation,
  BeamFrequencyOutcome,
  BeamFrequencyView,
} from "./beam-frequency/types.js";
export type { HoppingScenario as BeamHoppingScenario } from "./beam-hopping/scenarios.js";
export type {
  HoppingAction as BeamHoppingAction,
  HoppingFacts as BeamHoppingFacts,
  HoppingObservation as BeamHoppingObservation,
  HoppingOutcome as BeamHoppingOutcome,
  HoppingView as BeamHoppingView,
} from "./beam-hopping/types.js";
export type { PlacementScenario as BeamPlacementScenario } from "./beam-placement/scenarios.js";
export type {
  PlacementAction as BeamPlacementAction,
  PlacementFacts as BeamPlacementFacts,
  PlacementObservation as BeamPlacementObservation,
  PlacementOutcome as BeamPlacementOutcome,
  PlacementView as BeamPlacementView,
} from "./beam-placement/types.js";
export type { RevisitScenario as BeamRevisitScenario } from "./beam-revisit/scenarios.js";
export type {
  RevisitAction as BeamRevisitAction,
  RevisitFacts as BeamRevisitFacts,
  RevisitObservation as BeamRevisitObservation,
  RevisitOutcome as BeamRevisitOutcome,
  RevisitView as BeamRevisitView,
} from "./beam-revisit/types.js";
export type { ReportViolation } from "./core/base-env.js";
export { type CheckOptions, ContractError, checkEnv } from "./core/check-env.js";
export { defineEnv, type EnvSpec, type EpisodeContext, type MetricDefinition } from "./core/define-env.js";
export type { EnvDefinition } from "./core/definition.js";
export type { Frame } from "./core/frame.js";
export { Random } from "./core/random.js";
export type { SatelliteLoad, SatelliteLoads, ShortfallCause } from "./core/shortfall.js";
export { Box, Dict, Discrete, type Dtype, type NumericArray, Space } from "./core/spaces.js";
export type { Dwell, StepPlan } from "./core/step-plan.js";
export type * from "./core/types.js";
export type {
  AutoresetMode,
  VectorEnv,
  VectorInfo,
  VectorResetOptions,
  VectorSnapshot,
  VectorStepResult,
} from "./core/vector-env.js";
export { type EnvById, type EnvId, make, type OutcomeById, register } from "./make.js";
export { makeVec, type VectorOptions } from "./make-vec.js";
export { EpisodeStatistics, type EpisodeTotals } from "./wrappers/episode-statistics.js";
export { FlattenAction } from "./wrappers/flatten-action.js";
export { FlattenObservation } from "./wrappers/flatten-observation.js";
export {
  type Normalised,
  NormaliseObservation,
  type NormaliseOptions,
  type ObservationStatistics,
} from "./wrappers/normalise-observation.js";
export { RecordEpisodes } from "./wrappers/record-episodes.js";
export { TimeLimit } from "./wrappers/time-limit.js";
export { type ActionOf, type InfoOf, type ObservationOf, Wrapper } from "./wrappers/wrapper.js";
