// The `leo-beam-gym/env` entry: the environments alone. It never loads TensorFlow.js.
export { ConstraintError, InputError } from "./core/errors.js";
export { Box, Dict, Space } from "./core/spaces.js";
export type * from "./core/types.js";
export { type EnvById, type EnvId, make, type OutcomeById, register } from "./make.js";
