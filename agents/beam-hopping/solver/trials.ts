import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";
import { STOP } from "../../networks/gnn/task.js";
import type { MoveChooser, PairSearch } from "./pair-search.js";
import { beamCapacitiesMbit } from "./projection.js";

/** A trial's epoch has the mean traffic, and this share of what waits beyond that. */
const BACKLOG_SHARE = 1 / 3;
const TRIAL_PASSES = 2;
const TRIAL_WEIGHT = 2;

/** Fills an epoch for each move, and adds what it sends more, in beams, to the move's saving. */
export function chooseByTrials(
  env: HoppingView,
  search: PairSearch,
  observation: HoppingObservation,
): MoveChooser {
  return (moves) => {
    const { cost, patterns } = search;
    const backlogMbit = env.facts.meanArrivalMbit.map(
      (mbit, cell) => mbit + BACKLOG_SHARE * (observation.backlogMbit[cell] - mbit),
    );
    const beamMbit = Math.max(...beamCapacitiesMbit(env, observation)) || 1;
    const leftWith = (seat: Int32Array): number => {
      patterns.fill({ ...observation, backlogMbit }, seat, TRIAL_PASSES);
      return sumOf(patterns.leftMbit.map((mbit) => Math.max(0, mbit))) / beamMbit;
    };
    const left = leftWith(cost.seat);
    const scores = moves.map(({ cell, to, other, saving }) => {
      const seat = cost.seat.slice();
      if (other !== NONE) seat[other] = seat[cell];
      seat[cell] = to;
      return saving + TRIAL_WEIGHT * (left - leftWith(seat));
    });
    const best = Math.max(...scores);
    return best > 0 ? scores.indexOf(best) : STOP;
  };
}
