import type { HoppingAction, HoppingObservation, HoppingView } from "../../env/beam-hopping/types.js";
import { seatsInView } from "../../env/cells/seats.js";
import { copyNodes, coverByElevation, type LearnerView } from "../learner/view.js";
import { hoppingNodes, nearestCells, SHAPE } from "./graph/nodes.js";
import { type Chooser, chooseByRule, LIGHT, MOVE, type Offer, PLACE } from "./model/offers.js";
import { SeatChoices } from "./model/seat-choices.js";
import { SlotChoices } from "./model/slot-choices.js";

/** The rule scores a beam's cells within 6 of each other, so opposite priorities always overrule it. */
const PRIORITY_WEIGHT = 3;
/** Bids that differ by 1 outweigh the rule's price of a handover three times. */
const BID_WEIGHT = 0.1;

function chooseBy(score: (kind: number, offer: Offer) => number): Chooser {
  return (kind, offers, mayStop) => {
    for (const offer of offers) offer.ruleScore = score(kind, offer);
    return chooseByRule(kind, offers, mayStop);
  };
}

/**
 * The rule of `lookahead`, with 3p added to the score of lighting a cell of priority p, and that of sharing
 * times e^3p. Bids move a cell's score for a seat.
 */
export function hoppingLearnerView(env: HoppingView): LearnerView<HoppingObservation, HoppingAction> {
  const cells = env.facts.cells.count;
  const nearCells = nearestCells(env);
  return {
    nodes: cells,
    satellites: env.facts.seats,
    shape: SHAPE,
    decode(observation, priorities, bids) {
      const seating = new SeatChoices(env, observation);
      const bid = (cell: number, seat: number): number => bids?.[seat * cells + cell] ?? 0;
      const rise = (cell: number, seat: number): number => bid(cell, seat) - bid(cell, seating.seat[cell]);
      const choose = chooseBy((kind, { from: cell, to: node, ruleScore }) => {
        if (kind === PLACE) return ruleScore + BID_WEIGHT * bid(cell, node - cells);
        if (kind === LIGHT) return ruleScore + PRIORITY_WEIGHT * priorities[cell];
        if (kind !== MOVE) return ruleScore * Math.exp(PRIORITY_WEIGHT * priorities[cell]);
        if (node >= cells) return ruleScore + BID_WEIGHT * rise(cell, node - cells);
        return ruleScore + BID_WEIGHT * (rise(cell, seating.seat[node]) + rise(node, seating.seat[cell]));
      });
      return new SlotChoices(env, observation, seating.decide(choose), choose).decide();
    },
    describe(observation, graph) {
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
