// An epoch as a series of choices among edges. `lookahead` makes them by a rule, and `gnn` by its network.
import { STOP } from "../../gnn/task.js";

/** The kinds of choice, each with its number of features. */
export const PLACE = 0;
export const MOVE = 1;
export const LIGHT = 2;
export const SHARE = 3;
export const EDGE_FEATURES = [7, 9, 9, 5];

/** A feasible edge. Cells are nodes 0 to cells - 1, and the seats follow. */
export interface Offer {
  from: number;
  to: number;
  features: number[];
  /** The score of the `lookahead` rule, which stops at 0 or less where it may. The network never sees it. */
  ruleScore: number;
  /** Whether the action that is being imitated, if any, has this edge. */
  agrees: boolean;
}

/** Gives a place in `offers`, which is not empty, or `STOP` if it may. */
export type Chooser = (kind: number, offers: Offer[], mayStop: boolean) => number;

/** The place of the highest rule score among the offers that pass `test`, or `STOP`. */
export function bestByRule(offers: Offer[], test: (offer: Offer) => boolean): number {
  let best = STOP;
  for (let at = 0; at < offers.length; at++) {
    if (test(offers[at]) && (best === STOP || offers[at].ruleScore > offers[best].ruleScore)) best = at;
  }
  return best;
}

export const chooseByRule: Chooser = (_kind, offers, mayStop) =>
  bestByRule(offers, ({ ruleScore }) => !mayStop || ruleScore > 0);

/** Keeps the sign and the order, and brings any size to order 1. */
export function squash(value: number): number {
  return Math.sign(value) * Math.min(4, Math.log1p(Math.abs(value)) / 2);
}

/** Adds a feature: how far an offer's `feature` falls short of the best, magnified so that near ties show. */
export function addGapToBest(offers: Offer[], feature: number): void {
  let best = Number.NEGATIVE_INFINITY;
  for (const { features } of offers) best = Math.max(best, features[feature]);
  for (const { features } of offers) features.push(squash(100 * (features[feature] - best)));
}
