// The fixed rules of `decoder-only`: those of `fair-share`, read from the edges' features.
import type { EdgeRule } from "../../networks/gnn/decoder-only.js";
import { RUN_EDGE, SEAT_EDGE } from "./nodes.js";

const HANDOVER_COST = 0.25;

/** Undoes 8 · tanh, short of its poles. */
const unsquash = (feature: number): number => Math.atanh(0.99999 * (feature / 8));

/** Beams gained + 10 × relief + 0.4 × interference shed. */
const gain: EdgeRule = (features, at) =>
  features[at + SEAT_EDGE.beamsGained] / 4 +
  2 * unsquash(features[at + SEAT_EDGE.relief]) +
  (4 / 3) * unsquash(features[at + SEAT_EDGE.interferenceShed]);

const attach: EdgeRule = (features, at, place) =>
  gain(features, at, place) + 0.2 * features[at + SEAT_EDGE.service];

const handOver: EdgeRule = (features, at, place) =>
  gain(features, at, place) > HANDOVER_COST
    ? 1 + attach(features, at, place) - 0.2 * features[at + SEAT_EDGE.oldService]
    : 0;

/** The length nearest to the cell's share, in the widest gap, the earliest first. */
const run: EdgeRule = (features, at) =>
  -(
    100 * features[at + RUN_EDGE.roomGap] +
    40 * features[at + RUN_EDGE.shareGap] +
    features[at + RUN_EDGE.start]
  );

export const revisitRules: EdgeRule[] = [attach, handOver, run];
