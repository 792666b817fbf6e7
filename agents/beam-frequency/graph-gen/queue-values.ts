// The long view: what a unit of each queue is worth in this slot, and what emptying the queue adds. A small network
// gives both logarithms. Evolution trains it on whole episodes, so it learns what no single slot can show.
import type { TensorLayout, TensorSpec } from "../../networks/tensors.js";

/** Each is about 0 for a typical user, and of order 1. */
export const QUEUE_FEATURES = [
  "one",
  "logQueue",
  "queue",
  "logHeadWait",
  "logSlack",
  "logArrivalRate",
  "logEfficiency",
  "logMarginalUtility",
  "logCrowd",
  "logWideCrowd",
  "logWaitingPerBeam",
  "logMeanQueue",
  "beamLoad",
  "logPacketSize",
] as const;

export const FEATURE = Object.fromEntries(QUEUE_FEATURES.map((name, index) => [name, index])) as Record<
  (typeof QUEUE_FEATURES)[number],
  number
>;

const FEATURES = QUEUE_FEATURES.length;
const UNITS = 6;
/** The weight, and the bonus. */
const OUTPUTS = 2;
/** Each has a linear path of its own, which is added to the shared one. `latency` has only that. */
export const REWARD_HEADS = ["backlog", "deadline", "alpha-utility"];

/** Before training, weights are max-weight's with a square root, times the marginal utility, and the bonus is small. */
const FIRST_LINEAR = new Array<number>(OUTPUTS * FEATURES).fill(0);
FIRST_LINEAR[FEATURE.logQueue] = 0.5;
FIRST_LINEAR[FEATURE.logMarginalUtility] = 1;
FIRST_LINEAR[FEATURES + FEATURE.one] = -1.5;

export const QUEUE_TENSORS: TensorSpec[] = [
  { name: "queues.hidden", shape: [UNITS, FEATURES], sigma: 1.5 / Math.sqrt(FEATURES) },
  { name: "queues.output", shape: [OUTPUTS, UNITS] },
  { name: "queues.linear", shape: [OUTPUTS, FEATURES], mean: FIRST_LINEAR },
  ...REWARD_HEADS.map((reward) => ({ name: `queues.${reward}`, shape: [OUTPUTS, FEATURES] })),
];

/** The tensors that an episode under this reward can tell anything about: the hidden path's two, then the linear ones. */
export function evolvedQueueTensors(reward: string): string[] {
  return ["hidden", "output", "linear", ...REWARD_HEADS.filter((head) => head === reward)].map(
    (name) => `queues.${name}`,
  );
}

/** It follows `weights` as they change. */
export class QueueValues {
  /** Set by `evaluate`. */
  logWeight = 0;
  logBonus = 0;
  private readonly hidden: Float32Array;
  private readonly output: Float32Array;
  private readonly linear: Float32Array;
  private readonly own: Float32Array;

  constructor(layout: TensorLayout, weights: Float32Array, reward: string) {
    const tensors = evolvedQueueTensors(reward).map((name) => layout.view(weights, name));
    [this.hidden, this.output, this.linear, this.own = new Float32Array(OUTPUTS * FEATURES)] = tensors;
  }

  /** For the features that start at `first`. */
  evaluate(features: Float64Array, first: number): void {
    const { hidden, output, linear, own } = this;
    let [logWeight, logBonus] = [0, 0];
    for (let feature = 0; feature < FEATURES; feature++) {
      logWeight += (linear[feature] + own[feature]) * features[first + feature];
      logBonus += (linear[FEATURES + feature] + own[FEATURES + feature]) * features[first + feature];
    }
    for (let unit = 0; unit < UNITS; unit++) {
      let sum = 0;
      for (let feature = 0; feature < FEATURES; feature++)
        sum += hidden[unit * FEATURES + feature] * features[first + feature];
      const active = sum / Math.sqrt(1 + sum * sum);
      logWeight += output[unit] * active;
      logBonus += output[UNITS + unit] * active;
    }
    this.logWeight = logWeight;
    this.logBonus = logBonus;
  }
}
