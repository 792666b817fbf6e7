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
export { type EnvById, type EnvId, make, type OutcomeById, register } from "./make.js";
