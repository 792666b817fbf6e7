import type { RandomState } from "../core/random.js";

/** For one user. It leaves random draws room in an Int32Array. */
export const MAX_PACKETS_PER_STEP = 1e9;

/** Plain JSON. Each model fills in what it needs; a trace needs nothing. */
export interface ArrivalsState {
  random?: RandomState;
  /** [users] 1 in a burst, else 0. */
  isOn?: number[];
  /** [users] */
  untilSwitchMs?: number[];
}

/** The packets that reach each user's queue, step by step. */
export interface Arrivals {
  /** [users] the long-run mean; for a trace, the mean from time 0 to its last row. */
  readonly meanPacketsPerStep: Float64Array;
  /** Messages about the user's trace file, for `env.notices`. */
  readonly notices: readonly string[];
  reset(seed: number): void;
  /** Overwrites `packets` [users] with the arrivals of `step`. Call it once for each step, from 0, in order. */
  draw(step: number, packets: Int32Array): void;
  save(): ArrivalsState;
  load(state: ArrivalsState): void;
}
