import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { chooseByRule } from "../solver/candidates.js";
import { SeatChoices } from "../solver/seat-choices.js";
import { SlotChoices } from "../solver/slot-choices.js";

/** Not from the paper: at each decision, the candidate of the highest `ruleScore`. model/ gives the formulas. */
export function lookahead(env: HoppingView, observation: HoppingObservation): HoppingAction {
  const seat = new SeatChoices(env, observation).decide(chooseByRule);
  return new SlotChoices(env, observation, seat, chooseByRule).decide();
}
