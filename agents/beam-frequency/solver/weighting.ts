// Which constants a slot's value (slot.ts) has.
import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { TASK_WEIGHTINGS } from "../tuned.js";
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

/** One for all scenarios. `local-search`, the papers' methods and weights without costs have it. */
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

/** In users a beam. */
const CROWDED_FROM = 9;

/** The benchmark's task that is most like this scenario and reward. */
function nearestTask({
  rewardName,
  scenario,
  facts,
}: BeamFrequencyView): keyof typeof TASK_WEIGHTINGS | "mobile" {
  if (rewardName === "backlog" || rewardName === "deadline") return rewardName;
  if (rewardName === "alpha-utility") return "fair";
  if (["on-off", "pareto"].includes(scenario.traffic.model)) return "bursty";
  if (facts.users >= CROWDED_FROM * facts.beams) return "crowded";
  return scenario.linkAdaptation.model === "olla" ? "mobile" : "loaded";
}

export function tunedWeighting(env: BeamFrequencyView): Weighting {
  const task = nearestTask(env);
  const tuned =
    task === "mobile" ? { ...TASK_WEIGHTINGS.loaded, ...OUTER_LOOP_WEIGHTING } : TASK_WEIGHTINGS[task];
  return { ...generalWeighting(env), ...tuned };
}

export function weightingNotice(env: BeamFrequencyView): string {
  return `The solvers weigh the queues with the constants that were tuned for the benchmark's task \`${nearestTask(env)}\`, the nearest to this scenario and reward.`;
}
