// What a search for capacity takes and gives. The result is plain JSON.
import type { MetricSpec } from "../../env/core/types.js";
import type { EvaluationRequest } from "../../eval/evaluate.js";
import type { Shortfall } from "../../eval/shortfall.js";
import type { AgentResult, EnvChoice, Evaluation, GroundRow } from "../../eval/types.js";

export const DEFAULT_VARY = "traffic.loadMbps";
export const DEFAULT_TOLERANCE = 0.02;

export interface CapacityRequest
  extends EnvChoice,
    Pick<EvaluationRequest, "agents" | "episodes" | "seed" | "workers" | "onNotice"> {
  /** Such as "latencyP99Ms<=10". All must be met. */
  require: string | readonly string[];
  /** The path of a numeric setting; by default `traffic.loadMbps`. */
  vary?: string;
  /** By default the most load; for another setting, its effect on the first requirement decides. */
  find?: "most" | "least";
  /** The values to search between. */
  range?: readonly [least: number, most: number];
  /** As a share of the value. */
  tolerance?: number;
  /** Starts every episode in the local peak. */
  busyHour?: boolean;
  /** One subscriber's mean rate in the hours that are played. Adds `subscribers` to each result. */
  subscriberMbps?: number;
  /** Called before each value is tried. */
  onProbe?(agent: string, value: number): void;
}

export interface Requirement {
  metric: string;
  relation: "<=" | "<" | ">=" | ">";
  limit: number;
}

/** An agent's results at one value of the setting. */
export interface Probe extends Pick<AgentResult, "metrics" | "worst" | "queuesGrowing" | "violations"> {
  value: number;
  meets: boolean;
}

export interface AgentCapacity {
  agent: string;
  /** `none`: no value in the range meets the requirement. `range-end`: even the hardest does. */
  status: "found" | "none" | "range-end";
  /** The hardest value tried that meets it; null for `none`. */
  value: number | null;
  /** Where the two ends of the metric's interval meet it; null where an end never does. */
  low: number | null;
  high: number | null;
  /** In the busy hour: the demand at the answer, whose load is a daily mean. */
  busyHourMbps?: number | null;
  /** That demand, or else the load, over `subscriberMbps`; and the same for `low` and `high`. */
  subscribers?: number | null;
  subscribersLow?: number | null;
  subscribersHigh?: number | null;
  /**
   * What goes unserved at `value`: the nearest value tried that misses the requirement, or the hardest if none does.
   * Only the best agent's has `ground`.
   */
  shortfall?: Shortfall & { value: number; ground?: GroundRow[] };
  /** By rising value. */
  probes: Probe[];
}

export interface Capacity
  extends Pick<
    Evaluation,
    "packageVersion" | "command" | "env" | "scenarioName" | "scenario" | "reward" | "seeds" | "notices"
  > {
  format: "leo-beam-gym/capacity";
  version: 1;
  metricSpecs: MetricSpec[];
  requirements: Requirement[];
  vary: string;
  find: "most" | "least";
  range: [least: number, most: number];
  /** Where demand follows the time of day: which hours the episodes are drawn from. */
  period?: "busy-hour" | "daily-mean";
  subscriberMbps?: number;
  /** Whether `servedShare` is the total carried over the total offered, and not a mean over the episodes. */
  isPooled?: boolean;
  results: AgentCapacity[];
}

export function bestFirst({ results, find }: Pick<Capacity, "results" | "find">): AgentCapacity[] {
  const merit = ({ value }: AgentCapacity): number =>
    value === null ? -Number.MAX_VALUE : find === "most" ? value : -value;
  return results.toSorted((first, second) => merit(second) - merit(first));
}
