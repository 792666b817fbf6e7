// The constants of a slot's value (slot.ts), tuned on validation seeds.
import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { OUTER_LOOP_WEIGHTING } from "./allowance-constants.js";

export interface Weighting {
  /** Above 0, a packet in a long queue counts for more, or hard users would starve. */
  queueExponent: number;
  /** Below 0, one of a busy user counts for less: that user will soon need a beam anyway. */
  rateExponent: number;
  /** Above 0, one in a crowd counts for more: the crowd's capacity is lost if it is not used in every slot. */
  crowdExponent: number;
  /** Of the spectral efficiency that the user would have alone. */
  efficiencyExponent: number;
  /** Of 1 + the slots that the oldest packet has waited. */
  waitExponent: number;
  /** Of the slots that it has left. */
  slackExponent: number;
  /** The share of a packet's value that comes only with its last bit. */
  completionShare: number;
  /** In packets, for emptying a queue, which frees a beam later. */
  emptyingBonus: number;
}

/** These rewards count bits, so a part of a packet has its full share of the value. */
const BIT_REWARDS = ["alpha-utility", "backlog", "deadline"];

/** One for all scenarios. `local-search`, the papers' methods and weights without prices have it. */
export function generalWeighting({ rewardName }: BeamFrequencyView): Weighting {
  return {
    queueExponent: 0.5,
    rateExponent: -0.25,
    crowdExponent: 0.15,
    efficiencyExponent: 0,
    waitExponent: 0,
    slackExponent: 0,
    completionShare: BIT_REWARDS.includes(rewardName) ? 0 : 0.5,
    emptyingBonus: 0,
  };
}

/** The benchmark's users have equal rates, so its tasks say nothing about `rateExponent`. */
const COLUMNS = [
  "queueExponent",
  "crowdExponent",
  "efficiencyExponent",
  "waitExponent",
  "slackExponent",
  "completionShare",
  "emptyingBonus",
] as const;

/** By the benchmark's task on which each was tuned. */
const TUNED = {
  loaded: [0.32, 0.29, -0.97, 0.13, 0, 0, 0.37],
  bursty: [0.2, 0.31, -0.98, 0.2, 0, 0, 0.06],
  crowded: [0.32, 0.19, -2.01, 0.13, 0, 0.23, 0],
  backlog: [0.28, 0.3, -0.91, 0.1, 0, 0, 0.02],
  deadline: [0.09, 0.42, -0.51, 0.29, -0.9, 0, 0],
  fair: [0.28, 0.1, -0.66, 0.16, 0, 0, 0],
};
/** In users a beam. */
const CROWDED_FROM = 9;

/** That of the task most like this scenario and reward. */
export function tunedWeighting(env: BeamFrequencyView): Weighting {
  const { rewardName, scenario, facts } = env;
  let task: keyof typeof TUNED = facts.users >= CROWDED_FROM * facts.beams ? "crowded" : "loaded";
  if (["on-off", "pareto"].includes(scenario.traffic.model)) task = "bursty";
  if (rewardName === "backlog" || rewardName === "deadline") task = rewardName;
  if (rewardName === "alpha-utility") task = "fair";
  const weighting = generalWeighting(env);
  for (const [column, name] of COLUMNS.entries()) weighting[name] = TUNED[task][column];
  return task === "loaded" && scenario.linkAdaptation.model === "olla"
    ? { ...weighting, ...OUTER_LOOP_WEIGHTING }
    : weighting;
}
