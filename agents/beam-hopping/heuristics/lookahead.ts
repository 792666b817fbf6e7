import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { chooseByRule } from "../model/offers.js";
import { SeatChoices } from "../model/seat-choices.js";
import { SlotChoices } from "../model/slot-choices.js";

/**
 * Not from the paper: the GNN's teacher. It hands a cell over when that saves enough projected idle beam time,
 * lights the longest queues that leave the next beam a cell, and shares with all beams in the same slots.
 */
export function lookahead(env: HoppingView, observation: HoppingObservation): HoppingAction {
  const seat = new SeatChoices(env, observation).decide(chooseByRule);
  return new SlotChoices(env, observation, seat, chooseByRule).decide();
}
