import { LINK_METRICS } from "../core/service-log.js";
import { jainIndex } from "../core/summaries.js";
import type { MetricSpec, Metrics } from "../core/types.js";
import { alphaUtility } from "./reward.js";
import type { DirectionScenario } from "./scenarios.js";

export const metrics: MetricSpec[] = [
  { name: "alphaUtility", label: "Total α-utility", better: "higher" },
  { name: "throughputMbps", label: "Sum rate (Mbit/s)", better: "higher" },
  { name: "servedUsers", label: "Users served", better: "higher" },
  { name: "jainIndex", label: "Jain's index of rates", better: "higher" },
  { name: "utilityJainIndex", label: "Jain's index of utilities", better: "higher" },
  { name: "worstUserMbps", label: "Worst user's rate (Mbit/s)", better: "higher" },
  ...LINK_METRICS,
];

export function metricsOf(scenario: DirectionScenario, deliveredMbit: Float64Array, slots: number): Metrics {
  const utilities = deliveredMbit.map((mbit) => alphaUtility(scenario.alpha, mbit));
  const elapsedS = (Math.max(1, slots) * scenario.slotMs) / 1000;
  return {
    alphaUtility: utilities.reduce((sum, utility) => sum + utility),
    throughputMbps: deliveredMbit.reduce((sum, mbit) => sum + mbit) / elapsedS,
    servedUsers: deliveredMbit.filter((mbit) => mbit > 0).length,
    jainIndex: jainIndex(deliveredMbit),
    utilityJainIndex: jainIndex(utilities),
    worstUserMbps: deliveredMbit.reduce((least, mbit) => Math.min(least, mbit)) / elapsedS,
  };
}
