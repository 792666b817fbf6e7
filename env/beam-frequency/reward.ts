import type { RewardSpec } from "../core/definition.js";
import type { BeamFrequencyOutcome } from "./types.js";

export const rewards: Record<string, RewardSpec<BeamFrequencyOutcome>> = {
  latency: {
    description: "Minus the packet latency that the slot added, scaled so that its mean is about -latencyMs.",
    metric: "latencyMs",
    compute: ({ latencyCostMs }) => -latencyCostMs,
  },
  "alpha-utility": {
    description: "The α-fair utility of the users' mean throughputs so far.",
    metric: "alphaUtility",
    compute: ({ alphaUtility }) => alphaUtility,
  },
  backlog: {
    description: "Minus the megabits queued at the end of the slot.",
    metric: "backlogMbit",
    compute: ({ backlogBits, backlogCostBits = backlogBits }) => -backlogCostBits / 1e6,
  },
  deadline: {
    description: "Minus the bits dropped in the slot, scaled so that its mean is about -dropRate.",
    metric: "dropRate",
    compute: ({ droppedShare }) => 0 - droppedShare,
  },
};

/** The α-fair utility of an amount. From α = 1 on, one bit is added, so that an unserved user stays finite. */
export function utilityOfBits(bits: number, alpha: number): number {
  if (alpha === 0.5) return 2 * Math.sqrt(bits);
  if (alpha === 1) return Math.log(bits + 1);
  return (alpha < 1 ? bits : bits + 1) ** (1 - alpha) / (1 - alpha);
}

/** Turns a sum of `utilityOfBits` over users into the utility of their mean rates in Mbit/s. */
export function utilityOfRates(bitUtility: number, users: number, elapsedMs: number, alpha: number): number {
  const bitsPerMbps = 1000 * elapsedMs;
  return alpha === 1 ? bitUtility - users * Math.log(bitsPerMbps) : bitUtility / bitsPerMbps ** (1 - alpha);
}
