import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { afterLead } from "../solver/forecast.js";
import { EFFORT, PairSearch } from "../solver/pair-search.js";

/** Not from the paper: always the move that saves most. model/ gives the formulas. */
export function pairSearchPolicy(env: HoppingView): (observation: unknown) => HoppingAction {
  const search = new PairSearch(env, { ...EFFORT, candidates: 1 });
  return (seen) => {
    const observation = afterLead(env, seen as HoppingObservation);
    search.open(observation);
    return search.decide(observation, () => 0);
  };
}
