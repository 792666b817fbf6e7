// How a policy with costs builds an epoch: the pair search at the network's costs, with its moves as edges.
import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import { type EdgeGenerator, type GraphBuilder, STOP } from "../../networks/gnn/task.js";
import {
  addGapToBest,
  bestByRule,
  type Candidate,
  type Chooser,
  compress,
  MOVE,
  MOVE_EDGE,
} from "../solver/candidates.js";
import { afterLead } from "../solver/forecast.js";
import {
  EFFORT,
  type Effort,
  type Move,
  type MoveChooser,
  PairSearch,
  setting,
} from "../solver/pair-search.js";
import { SeatChoices } from "../solver/seat-choices.js";
import { chooseByTrials } from "../solver/trials.js";
import { NodeCosts } from "./node-costs.js";
import { hoppingNodes, nearestCells } from "./nodes.js";

export type HoppingBuilder = GraphBuilder<HoppingObservation, HoppingAction>;

/** In imitation, the teacher's edges are taught one at a time, in the order of their `ruleScore`. */
export function chooserOf(generator: EdgeGenerator, isTaught: boolean): Chooser {
  return (kind, candidates, mayStop) => {
    const taught = isTaught ? bestByRule(candidates, ({ agrees }) => agrees) : STOP;
    generator.begin(kind, candidates.length);
    for (let at = 0; at < candidates.length; at++) {
      const { from, to, features } = candidates[at];
      const offset = generator.addCandidate(from, to, at === taught);
      for (let feature = 0; feature < features.length; feature++)
        generator.features[offset + feature] = features[feature];
    }
    return generator.choose(mayStop);
  };
}

function builderAt(
  env: HoppingView,
  effort: Effort,
  chooserFor: (search: PairSearch, ...epoch: Parameters<HoppingBuilder>) => MoveChooser,
): HoppingBuilder {
  const search = new PairSearch(env, effort);
  const costs = new NodeCosts(env, search);
  return (seen, generator, taught) => {
    const observation = afterLead(env, seen);
    search.open(observation);
    if (generator.costNetwork && search.reviewsSeats(observation))
      costs.apply(observation, generator.costNetwork);
    return search.decide(observation, chooserFor(search, observation, generator, taught));
  };
}

function candidateOf(
  move: Move,
  { cost }: PairSearch,
  observation: HoppingObservation,
  taught?: Int32Array,
): Candidate {
  const { cell, to, other, saving } = move;
  const { previousSeat, handoverQueue, remainingServiceS, satelliteId } = observation;
  const from = cost.seat[cell];
  const movers =
    other === NONE
      ? [[cell, to]]
      : [
          [cell, to],
          [other, from],
        ];
  const features = new Array<number>(MOVE_EDGE.gapToBest).fill(0);
  features[MOVE_EDGE.saving] = compress(100 * saving);
  features[MOVE_EDGE.isSwap] = Number(other !== NONE);
  for (const [mover, seat] of movers) {
    const handovers = Number(seat !== previousSeat[mover]) - Number(cost.seat[mover] !== previousSeat[mover]);
    features[MOVE_EDGE.handovers] += handovers;
    features[MOVE_EDGE.handoverQueue] += handovers * compress(handoverQueue[mover]);
    features[MOVE_EDGE.stay] +=
      (1 - setting(remainingServiceS[mover * satelliteId.length + seat])) / movers.length;
  }
  const agrees = movers.every(([mover, seat]) => taught?.[mover] === seat);
  return {
    from: cell,
    to: other === NONE ? previousSeat.length + to : other,
    features,
    ruleScore: saving,
    agrees,
  };
}

export function costBuilder(env: HoppingView): HoppingBuilder {
  const nearCells = nearestCells(env);
  return builderAt(env, EFFORT, (search, observation, generator, taught) => {
    const choose = chooserOf(generator, taught !== undefined);
    let isEncoded = !generator.encodes;
    return (moves) => {
      // Most epochs have no candidate move.
      if (!isEncoded) generator.encode(hoppingNodes(env, new SeatChoices(env, observation), nearCells));
      isEncoded = true;
      const candidates = moves.map((move) => candidateOf(move, search, observation, taught?.seat));
      addGapToBest(candidates);
      return choose(MOVE, candidates, true);
    };
  });
}

/** Takes the best move at the network's costs, as the heads do before any distillation. */
export function quickBuilder(env: HoppingView): HoppingBuilder {
  return builderAt(env, { ...EFFORT, passes: 2, candidates: 1 }, () => () => 0);
}

export function searchBuilder(env: HoppingView): HoppingBuilder {
  return builderAt(env, EFFORT, (search, observation) => chooseByTrials(env, search, observation));
}
