// An epoch as a series of choices among edges. `lookahead` makes them by a rule, and weights without costs by their network.
import { featureList, squash } from "../../networks/gnn/features.js";
import { STOP } from "../../networks/gnn/task.js";

/** The kinds of choice. */
export const [PLACE, MOVE, LIGHT, SHARE] = [0, 1, 2, 3];

export const PLACE_EDGE = featureList(
  "farSlack",
  "nearSlack",
  "work",
  "stay",
  "elevation",
  "carries",
  "gapToBest",
);
export const MOVE_EDGE = featureList(
  "saving",
  "nearSaving",
  "middleSaving",
  "gapClosed",
  "handovers",
  "handoverQueue",
  "stay",
  "isSwap",
  "gapToBest",
);
export const LIGHT_EDGE = featureList(
  "queue",
  "partnerQueue",
  "fill",
  "partnerFill",
  "need",
  "blockedHere",
  "blockedElsewhere",
  "hasNextBeam",
  "gapToBest",
);
export const SHARE_EDGE = featureList("queue", "clustersLost", "progress", "sharers", "gapToBest");

/** A feasible edge. Cells are nodes 0 to cells - 1, and the seats follow. */
export interface Candidate {
  from: number;
  to: number;
  features: number[];
  /** The score of the `lookahead` rule, which stops at 0 or less where it may. The network never sees it. */
  ruleScore: number;
  /** Whether the action that is being imitated, if any, has this edge. */
  agrees: boolean;
}

/** Gives a place in `candidates`, which is not empty, or `STOP` if it may. */
export type Chooser = (kind: number, candidates: Candidate[], mayStop: boolean) => number;

/** The place of the highest rule score among the candidates that pass `test`, or `STOP`. */
export function bestByRule(candidates: Candidate[], test: (candidate: Candidate) => boolean): number {
  let best = STOP;
  for (let at = 0; at < candidates.length; at++) {
    if (test(candidates[at]) && (best === STOP || candidates[at].ruleScore > candidates[best].ruleScore))
      best = at;
  }
  return best;
}

export const chooseByRule: Chooser = (_kind, candidates, mayStop) =>
  bestByRule(candidates, ({ ruleScore }) => !mayStop || ruleScore > 0);

/** Brings any size to order 1. */
export function compress(value: number): number {
  return squash(value, 0.5, 4);
}

/** Appends `gapToBest`: how far a candidate's first feature falls short of the best, magnified so that near ties show. */
export function addGapToBest(candidates: Candidate[]): void {
  let best = Number.NEGATIVE_INFINITY;
  for (const { features } of candidates) best = Math.max(best, features[0]);
  for (const { features } of candidates) features.push(compress(100 * (features[0] - best)));
}
