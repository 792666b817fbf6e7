import type { HoppingAction, HoppingObservation, HoppingView } from "../../env/beam-hopping/types.js";
import { seatsInView } from "../../env/cells/seats.js";
import { shortfalls, sumByNode } from "../learner/search.js";
import { copyNodes, coverByElevation, type LearnerView } from "../learner/view.js";
import { hoppingNodes, nearestCells, SHAPE } from "./graph/nodes.js";
import { type Candidate, type Chooser, chooseByRule, LIGHT, MOVE, PLACE } from "./solver/candidates.js";
import { afterLead } from "./solver/forecast.js";
import { PairSearch } from "./solver/pair-search.js";
import { SeatChoices } from "./solver/seat-choices.js";
import { SlotChoices } from "./solver/slot-choices.js";

/** The rule scores a beam's cells within 6 of each other, so opposite priorities always overrule it. */
const PRIORITY_WEIGHT = 3;
/** Priorities that differ by 1 outweigh the rule's penalty of a handover three times. */
const BID_WEIGHT = 0.1;

function chooseBy(score: (kind: number, candidate: Candidate) => number): Chooser {
  return (kind, candidates, mayStop) => {
    for (const candidate of candidates) candidate.ruleScore = score(kind, candidate);
    return chooseByRule(kind, candidates, mayStop);
  };
}

function slotScore(
  kind: number,
  { from: cell, ruleScore }: Candidate,
  priorities: ArrayLike<number>,
): number {
  const lean = PRIORITY_WEIGHT * priorities[cell];
  return kind === LIGHT ? ruleScore + lean : ruleScore * Math.exp(lean);
}

/**
 * The rule of `lookahead`, with 3p added to the score of lighting a cell of priority p, and that of sharing
 * times e^3p. Bids move a cell's score for a seat.
 */
export function hoppingLearnerView(env: HoppingView): LearnerView<HoppingObservation, HoppingAction> {
  const cells = env.facts.cells.count;
  const nearCells = nearestCells(env);
  const litSlots = ({ illumination }: HoppingAction): Float64Array =>
    sumByNode(illumination.map(Math.sign), cells, true);
  return {
    nodes: cells,
    satellites: env.facts.seats,
    shape: SHAPE,
    decode(seen, priorities, bids) {
      const observation = afterLead(env, seen);
      const seating = new SeatChoices(env, observation);
      const bid = (cell: number, seat: number): number => bids?.[seat * cells + cell] ?? 0;
      const rise = (cell: number, seat: number): number => bid(cell, seat) - bid(cell, seating.seat[cell]);
      const choose = chooseBy((kind, candidate) => {
        const { from: cell, to: node, ruleScore } = candidate;
        if (kind === PLACE) return ruleScore + BID_WEIGHT * bid(cell, node - cells);
        if (kind !== MOVE) return slotScore(kind, candidate, priorities);
        if (node >= cells) return ruleScore + BID_WEIGHT * rise(cell, node - cells);
        return ruleScore + BID_WEIGHT * (rise(cell, seating.seat[node]) + rise(node, seating.seat[cell]));
      });
      return new SlotChoices(env, observation, seating.decide(choose), choose).decide();
    },
    /** A cell's slots are worth e^p times as much. With sharing the slots are `decode`'s, on the search's seats. */
    createSearch() {
      const search = new PairSearch(env);
      return {
        decode(seen, priorities) {
          const observation = afterLead(env, seen);
          search.open(observation);
          search.patterns.factor.set(Array.from(priorities, Math.exp));
          return search.decide(
            observation,
            () => 0,
            chooseBy((kind, candidate) => slotScore(kind, candidate, priorities)),
          );
        },
      };
    },
    encode: (action, neutral) => shortfalls(litSlots(action), litSlots(neutral())),
    describe(seen, graph) {
      const observation = afterLead(env, seen);
      copyNodes(hoppingNodes(env, new SeatChoices(env, observation), nearCells), SHAPE, graph);
      for (let cell = 0; cell < cells; cell++)
        graph.action_mask[cell] = Number(
          observation.backlogMbit[cell] > 0 && seatsInView(observation, cell).length > 0,
        );
    },
    cover: ({ elevationDeg, previousSeat }, coverage) =>
      coverByElevation(elevationDeg, previousSeat, coverage),
  };
}
