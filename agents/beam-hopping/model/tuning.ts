import type { HoppingView } from "../../../env/beam-hopping/types.js";

/** The constants of the seat and pattern searches, whose comments give the formulas. */
export interface Tuning {
  /** α and q₀, in seconds of a beam: how much a long queue is favoured over filling the beams now. */
  queueWeight: number;
  queueScaleS: number;
  /** Added to ln(queue) for a cell with no partner, and less for one with more. */
  lonelyWeight: number;
  horizonsS: readonly number[];
  horizonWeights: readonly number[];
  /** In beams: the width of the bend in a satellite's overflow. */
  softness: number;
  /** A cell wants partners with `need` beams of work, and `needPerWork` times its own. */
  need: number;
  needPerWork: number;
  /** How much a pair's distance counts beside its conflict now, as a guess at the conflicts to come. */
  distanceShare: number;
  /** What a conflict with another satellite's link takes off the partners' work. */
  foreignWeight: number;
  /** What unpaired work adds to a satellite's load, and what it costs besides. */
  unpairedLoad: number;
  unpairedCost: number;
  handoverPrice: number;
  /** How the price rises as the budget runs out, and for a satellite that is about to set. */
  scarcity: number;
  settingPrice: number;
}

const NARROW: Tuning = {
  queueWeight: 0.3,
  queueScaleS: 0.1,
  lonelyWeight: 0.3,
  horizonsS: [4, 20, 100],
  horizonWeights: [1, 1, 1],
  softness: 0.08,
  need: 1,
  needPerWork: 1,
  distanceShare: 0.03,
  foreignWeight: 0.5,
  unpairedLoad: 1,
  unpairedCost: 0.3,
  handoverPrice: 0.005,
  scarcity: 2,
  settingPrice: 0.3,
};

const WIDE: Tuning = { ...NARROW, distanceShare: 0.2, unpairedCost: 1, handoverPrice: 0.03 };

/** Halfway between the beams of `long` and of `wide-beams`, on whose validation seeds the two sets were tuned. */
const WIDE_FROM_DEG = 1.5;

export function tuningFor({ scenario }: HoppingView): Tuning {
  return scenario.satelliteAntenna.halfBeamwidthDeg < WIDE_FROM_DEG ? NARROW : WIDE;
}
