// The `leo-beam-gym/env` entry: the environments alone. It never loads TensorFlow.js.
export type { ReportViolation } from "./core/base-env.js";
export { type CheckOptions, ContractError, checkEnv } from "./core/check-env.js";
export { defineEnv, type EnvSpec, type EpisodeContext, type MetricDefinition } from "./core/define-env.js";
export type { EnvDefinition } from "./core/definition.js";
export { ConstraintError, InputError } from "./core/errors.js";
export type { Frame } from "./core/frame.js";
export { Random } from "./core/random.js";
export { Box, Dict, type Dtype, type NumericArray, Space } from "./core/spaces.js";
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
