// The weights at which a slot is solved: the learned values (values.ts), and corrections that evolution finds for them.
import { sumOf } from "../../../env/core/summaries.js";
import { clip, countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph, NodeNetwork } from "../../networks/gnn/task.js";
import type { Slot } from "../solver/slot.js";
import { BLEND, FADING_LOADS, TRUST } from "../tuned.js";
import { VALUE_NODE, type Values } from "./values.js";

const SHARED_FEATURES = [
  "logPackets",
  "logHeadWait",
  "urgency",
  "logSnr",
  "usersPerBeam",
  "sparseness",
] as const;
export const COST_NODE = featureList("learnedWeight", "waitingShare", ...SHARED_FEATURES, "headSent");
export const COST = featureList("logWeight", "trust", "bonusShare", "logCompletion", "costShare");

const FEATURES = countOf(COST_NODE);
const OUTPUTS = countOf(COST);
/** Each output's factor, such that like changes of each change the latency alike. */
const SCALE = { logWeight: 0.3, trust: 0.7, bonusShare: 1, logCompletion: 1.5, costShare: 0.7 };
const MOST_BONUS_SHARE = 0.9;
const MOST_COMPLETION_SHARE = 0.95;
const MOST_LOG_FACTOR = 3;

/** It has no links, as the values already sum up the neighbours. */
export class NodeCosts implements NodeGraph {
  nodeCount = 0;
  features = new Float32Array(0);
  readonly neighbours = new Int32Array(0);
  readonly links = new Float32Array(0);

  constructor(
    private readonly slot: Slot,
    private readonly values: Values,
    /** Values are learned at full trust, so that they meet the queues that they cause. */
    private readonly learnsValues: boolean,
  ) {}

  /** A queue's mean weight becomes learned^trust × tuned^(1 − trust) × e^(logWeight + aging), at the learned ones' scale. */
  apply(valueNetwork: NodeNetwork, costNetwork: NodeNetwork): void {
    const { slot, values } = this;
    values.estimate(valueNetwork);
    const { users, queueCost, waitingCost, costs } = values;
    const packets = users.map((user) => slot.queueNats[user] / slot.packetNats);
    const learned = users.map((_, node) => Math.log(queueCost[node] / packets[node]));
    const tuned = users.map((user) => Math.log(slot.packetWeight[user]));
    const [meanLearned, meanTuned] = [sumOf(learned) / users.length, sumOf(tuned) / users.length];
    this.describe(packets);
    for (const [node, weight] of learned.entries())
      this.features[node * FEATURES + COST_NODE.learnedWeight] = clip(1.5 * (weight - meanLearned), -3, 3);
    const outputs = costNetwork.forward(this);
    const waitExponent = costs.reward === "latency" ? BLEND.latencyWaitExponent : 0;
    const headroom = (FADING_LOADS.to - values.beamLoad) / (FADING_LOADS.to - FADING_LOADS.from);
    const fading = this.learnsValues || costs.boundsQueues ? 1 : clip(headroom, 0, 1);
    for (const [node, user] of users.entries()) {
      const correction = (name: keyof typeof COST): number =>
        clip(SCALE[name] * outputs[node * OUTPUTS + COST[name]], -MOST_LOG_FACTOR, MOST_LOG_FACTOR);
      const tempered = tuned[node] - meanTuned + meanLearned;
      const trust = clip(fading * TRUST[costs.reward] + correction("trust"), 0, 1.2);
      const aging = waitExponent * Math.log1p(slot.observation.headWaitMs[user] / slot.facts.slotMs);
      const weight = Math.exp(
        trust * learned[node] + (1 - trust) * tempered + correction("logWeight") + aging,
      );
      const waitingShare = waitingCost[node] / queueCost[node];
      const completionShare = slot.completionShare[user] * Math.exp(correction("logCompletion"));
      // What completing a packet earns is not paid again for emptying the queue.
      const bonusShare = clip(
        (BLEND.bonusShare + correction("bonusShare")) * waitingShare - completionShare,
        0,
        MOST_BONUS_SHARE,
      );
      slot.packetWeight[user] = weight * (1 - bonusShare);
      slot.emptyingBonus[user] = (packets[node] * bonusShare) / (1 - bonusShare);
      slot.completionShare[user] = Math.min(completionShare, MOST_COMPLETION_SHARE);
      slot.quotedCostShare[user] = clip(BLEND.costShare + correction("costShare"), 0, 1.5);
    }
    slot.revalue();
  }

  private describe(packets: number[]): void {
    const { values } = this;
    this.nodeCount = packets.length;
    if (this.features.length < packets.length * FEATURES)
      this.features = new Float32Array(2 * packets.length * FEATURES);
    const valueFeatures = countOf(VALUE_NODE);
    for (const [node, user] of values.users.entries()) {
      const at = node * FEATURES;
      for (const name of SHARED_FEATURES)
        this.features[at + COST_NODE[name]] = values.features[node * valueFeatures + VALUE_NODE[name]];
      this.features[at + COST_NODE.waitingShare] =
        (3 * values.waitingCost[node]) / values.queueCost[node] - 1;
      this.features[at + COST_NODE.headSent] = 2 * (this.slot.observation.queuePackets[user] - packets[node]);
    }
  }
}
