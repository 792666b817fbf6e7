import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import type { Random } from "../../../env/core/random.js";

/** What every stage is given. */
export interface StageInput {
  env: HoppingView;
  observation: HoppingObservation;
  /** The agent's own stream, seeded by its `reset`. */
  random: Random;
}

export type HoppingInput = StageInput & Pick<HoppingAction, "seat">;
export type SharingInput = HoppingInput & Pick<HoppingAction, "illumination">;

/** Gives the action's `seat`: [cells]. */
export type HandoverStage = (input: StageInput) => ArrayLike<number>;
/** Gives the action's `illumination`: [slots, cells]. */
export type HoppingStage = (input: HoppingInput) => ArrayLike<number>;
/** Gives the action's `sharing`: [slots, cells]. */
export type SharingStage = (input: SharingInput) => ArrayLike<number>;
