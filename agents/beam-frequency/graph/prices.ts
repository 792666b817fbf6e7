// The long view: what each waiting user's packets should count for, given who they compete with.
import { clip, countOf, featureList, saturate } from "../../gnn/features.js";
import type { NodeGraph, Pricing } from "../../gnn/task.js";
import { BREAK_EVEN_COUPLING, type Slot } from "../model/slot.js";

export const PRICE_NODE = featureList(
  "one",
  "logPackets",
  "bandShare",
  "headSent",
  "logRate",
  "recentRate",
  "logSnr",
  "logHeadWait",
  "urgency",
  "sentShare",
  "logMeanPackets",
);
export const PRICE = featureList("logWeight", "completionShare", "emptyingBonus");
export const PRICE_NEIGHBOURS = 24;

const FEATURES = countOf(PRICE_NODE);
const OUTPUTS = countOf(PRICE);
/** A link is c / (c + 0.05) for a coupling c, over this, so that a crowd's sums are of order 1. */
const LINK_SCALE = 3;
const LEAST_COUPLING = 0.002;
const MOST_LOG_WEIGHT = 4;
const MOST_COMPLETION_SHARE = 0.95;
const MOST_EMPTYING_BONUS = 4;

export class Prices implements NodeGraph {
  nodeCount = 0;
  features = new Float32Array(0);
  neighbours = new Int32Array(0);
  links = new Float32Array(0);
  private readonly meanRate: number;

  constructor(private readonly slot: Slot) {
    const { meanPacketsPerSlot, users } = slot.facts;
    this.meanRate = meanPacketsPerSlot.reduce((sum, rate) => sum + rate, 0) / users || 1;
  }

  /** Multiplies each candidate's weight by e^logWeight, and adds to their completion share and emptying bonus. */
  apply(pricing: Pricing): void {
    const { slot } = this;
    this.describe(slot.candidates);
    const prices = pricing.price(this);
    slot.reweigh((user, node) => {
      const share = slot.completionShare[user] + prices[node * OUTPUTS + PRICE.completionShare] / 2;
      slot.completionShare[user] = clip(share, 0, MOST_COMPLETION_SHARE);
      const bonus = slot.emptyingBonus[user] + prices[node * OUTPUTS + PRICE.emptyingBonus];
      slot.emptyingBonus[user] = clip(bonus, 0, MOST_EMPTYING_BONUS);
      return Math.exp(clip(prices[node * OUTPUTS + PRICE.logWeight], -MOST_LOG_WEIGHT, MOST_LOG_WEIGHT));
    });
  }

  private describe(users: readonly number[]): void {
    const { slot } = this;
    const { facts, observation } = slot;
    this.nodeCount = users.length;
    if (this.features.length < users.length * FEATURES) {
      this.features = new Float32Array(2 * users.length * FEATURES);
      this.neighbours = new Int32Array(2 * users.length * PRICE_NEIGHBOURS);
      this.links = new Float32Array(2 * users.length * PRICE_NEIGHBOURS);
    }
    const { features } = this;
    const meanPackets = users.reduce((sum, user) => sum + observation.queuePackets[user], 0) / users.length;
    const meanNats = users.reduce((sum, user) => sum + slot.efficiency(user), 0) / users.length || 1;
    for (const [node, user] of users.entries()) {
      const at = node * FEATURES;
      const packets = observation.queuePackets[user];
      const rate = facts.meanPacketsPerSlot[user] + 0.05 * this.meanRate;
      const waitSlots = observation.headWaitMs[user] / facts.slotMs;
      const nats = slot.efficiency(user);
      const sentBits = observation.sentBits[user];
      features[at + PRICE_NODE.one] = 1;
      features[at + PRICE_NODE.logPackets] = clip(Math.log(packets / meanPackets), -3, 3);
      features[at + PRICE_NODE.bandShare] =
        saturate((2 * slot.queueNats[user]) / (facts.channels * nats + 1e-9)) - 0.5;
      features[at + PRICE_NODE.headSent] = 2 * (packets - slot.queueNats[user] / slot.packetNats);
      features[at + PRICE_NODE.logRate] = clip(Math.log(rate / this.meanRate), -2, 2);
      // The queue arrived within the head's wait, so a burst shows as a rate above the mean.
      features[at + PRICE_NODE.recentRate] = clip(Math.log(packets / (1 + waitSlots * rate)), -2, 2);
      features[at + PRICE_NODE.logSnr] = clip(4 * (nats / meanNats - 1), -2, 2);
      features[at + PRICE_NODE.logHeadWait] = Math.min(3, Math.log1p(waitSlots) / 1.5) - 0.5;
      features[at + PRICE_NODE.urgency] = 2 / Math.max(1, slot.timeToLiveSlots - waitSlots);
      features[at + PRICE_NODE.sentShare] =
        (2 * observation.queueBits[user]) / (sentBits + observation.queueBits[user] + 8 * facts.packetBits);
      features[at + PRICE_NODE.logMeanPackets] = Math.min(3, Math.log(meanPackets)) - 0.7;
      this.link(node, users);
    }
  }

  /** To the users whose beams would disturb it most. */
  private link(node: number, users: readonly number[]): void {
    const { neighbours, links } = this;
    const first = node * PRICE_NEIGHBOURS;
    const last = first + PRICE_NEIGHBOURS - 1;
    neighbours.fill(-1, first, last + 1);
    links.fill(0, first, last + 1);
    for (let other = 0; other < users.length; other++) {
      const coupling = other === node ? 0 : this.slot.coupling.between(users[node], users[other]);
      if (coupling < LEAST_COUPLING) continue;
      const strength = coupling / (coupling + BREAK_EVEN_COUPLING) / LINK_SCALE;
      if (strength <= links[last]) continue;
      let link = last;
      for (; link > first && links[link - 1] < strength; link--) {
        neighbours[link] = neighbours[link - 1];
        links[link] = links[link - 1];
      }
      neighbours[link] = other;
      links[link] = strength;
    }
  }
}
