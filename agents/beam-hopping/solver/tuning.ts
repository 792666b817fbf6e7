import type { HoppingView } from "../../../env/beam-hopping/types.js";
import { LEAD_TUNING } from "../../forecast-constants.js";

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
  handoverPenalty: number;
  /** How the penalty rises as the budget runs out, and for a satellite that is about to set. */
  scarcity: number;
  settingPenalty: number;
}

/** npm run bench -- tune-handover searches around these on validation seeds, and tune-wide-beams around the next. */
export const NARROW: Tuning = {
  queueWeight: 0.16,
  queueScaleS: 0.19,
  lonelyWeight: 0.32,
  horizonsS: [2.3, 19, 120],
  horizonWeights: [1, 1, 0.77],
  softness: 0.21,
  need: 1.2,
  needPerWork: 0.95,
  distanceShare: 0.015,
  foreignWeight: 0.65,
  unpairedLoad: 0.19,
  unpairedCost: 0.24,
  handoverPenalty: 0.005,
  scarcity: 2.4,
  settingPenalty: 0.49,
};

export const WIDE: Tuning = {
  queueWeight: 0.6,
  queueScaleS: 0.08,
  lonelyWeight: 0.27,
  horizonsS: [3.9, 22, 220],
  horizonWeights: [0.79, 1, 1.6],
  softness: 0.18,
  need: 0.71,
  needPerWork: 1.6,
  distanceShare: 0.17,
  foreignWeight: 0.5,
  unpairedLoad: 0.32,
  unpairedCost: 1.1,
  handoverPenalty: 0.17,
  scarcity: 2.5,
  settingPenalty: 0.39,
};

/** Halfway between the beams of `long` and of `wide-beams`, on whose validation seeds the two sets were tuned. */
const WIDE_FROM_DEG = 1.5;

export function tuningFor({ scenario }: HoppingView): Tuning {
  if (scenario.satelliteAntenna.halfBeamwidthDeg >= WIDE_FROM_DEG) return WIDE;
  if (scenario.planLeadSteps === 0) return NARROW;
  const { farWeight, ...changed } = LEAD_TUNING;
  const horizonWeights = NARROW.horizonWeights.map((weight, at) => (at === 0 ? weight : farWeight * weight));
  return { ...NARROW, ...changed, horizonWeights };
}

export function tuningNotice(env: HoppingView): string {
  const tuning = tuningFor(env);
  const task = tuning === WIDE ? "wide-beams" : tuning === NARROW ? "handover" : "ground-scheduled";
  return `The solvers use the constants that were tuned for the benchmark's task \`${task}\`, the nearest to this scenario.`;
}
