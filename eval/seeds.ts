// Three ranges of episode seeds that never meet.

/** Evaluation takes seeds below this. */
export const TEST_SEED_LIMIT = 2 ** 32;
/** Validation, and any tuning of a heuristic, takes seeds from here up. */
export const VALIDATION_SEED_START = 2 ** 32;
/** Training takes seeds from here up. */
export const TRAINING_SEED_START = 2 ** 33;
