import type { RewardSpec } from "../core/definition.js";
import type { DirectionOutcome } from "./types.js";

/** One user's α-utility. At α = 1 it is ln(1 + Mbit), so that an unserved user scores 0 and not -∞. */
export function alphaUtility(alpha: number, mbit: number): number {
  if (alpha === 0.5) return 2 * Math.sqrt(mbit);
  return alpha === 1 ? Math.log1p(mbit) : mbit ** (1 - alpha) / (1 - alpha);
}

export function alphaUtilitySlope(alpha: number, mbit: number): number {
  if (alpha === 0.5) return 1 / Math.sqrt(mbit);
  return alpha === 1 ? 1 / (1 + mbit) : mbit ** -alpha;
}

export const rewards: Record<string, RewardSpec<DirectionOutcome>> = {
  "alpha-utility": {
    description: "The rise in the users' total α-utility. An episode's rewards sum to its alphaUtility.",
    metric: "alphaUtility",
    compute: (outcome) => outcome.utilityGain,
  },
  throughput: {
    description: "The slot's sum rate in Gbit/s, however it is shared.",
    metric: "throughputMbps",
    compute: (outcome) => outcome.throughputMbps / 1000,
  },
};
