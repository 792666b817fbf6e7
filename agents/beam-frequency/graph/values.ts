// The value of the state after a slot: what it will cost to leave packets in each queue, given who they compete with.
// The marginal cost at r packets left is holdingCost + level + waiting · e^−r + growth · r. The first packets cost
// more, as they wait for a beam of their own, and later ones share it.
import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";
import { clip, countOf, featureList, saturate } from "../../networks/gnn/features.js";
import type { Margins, NodeGraph, NodeNetwork, QueueCosts } from "../../networks/gnn/task.js";
import type { PowerControl } from "../solver/power.js";
import type { Slot } from "../solver/slot.js";

export const VALUE_NODE = featureList(
  "isUser",
  "bandShare",
  "logPackets",
  "logHeadWait",
  "urgency",
  "meanBandShare",
  "recentBandShare",
  "logSnr",
  "logMeanPackets",
  "usersPerBeam",
  "sparseness",
  "relativeRate",
  "rateSpread",
  "channelCap",
);
/** Each is c / (c + its half point) for a coupling c: rivals for a channel, and all that are heard. */
export const VALUE_LINK = featureList("near", "far");
export const VALUE = featureList("level", "waiting", "growth");
export const VALUE_NEIGHBOURS = 48;
export const VALUE_UNITS = 8;

const FEATURES = countOf(VALUE_NODE);
const LINKS = countOf(VALUE_LINK);
const TERMS = countOf(VALUE);
const HALF_POINTS = { near: 0.15, far: 0.01 };
/** So that a crowd's sums are of order 1. */
const LINK_SCALES = { near: 1, far: 0.4 };
const LEAST_COUPLING = 0.002;
/** The terms before training, in units of `RewardCosts.scale`. */
const FIRST_TERMS = [1, 3.7, 0.08];
/** In packets a slot. */
const USUAL_RATE = 0.3;
const MOST_LOG_TERM = 6;
/** In packets. The power step may leave this much of a queue that it aims to empty. */
const NEGLIGIBLE_LEFT = 0.02;

interface RewardCosts extends QueueCosts {
  reward: string;
  scale: number;
  /** Whether packets expire before a queue can run away. */
  boundsQueues?: boolean;
  /** Whether a packet that expires goes on costing, as it is never sent. */
  outlastsExpiry?: boolean;
}

const DELAY: RewardCosts = {
  holdingCost: 1,
  expiryCost: 0,
  discount: 0.985,
  scale: 1,
  reward: "latency",
};
const COSTS: Record<string, RewardCosts> = {
  backlog: { ...DELAY, reward: "backlog" },
  deadline: {
    holdingCost: 0.003,
    expiryCost: 1,
    discount: 1,
    scale: 0.03,
    reward: "deadline",
    boundsQueues: true,
  },
  // In units of the user's marginal utility: a packet that is never sent costs 1 / (1 − discount).
  "alpha-utility": { ...DELAY, reward: "alpha-utility", outlastsExpiry: true },
};

export class Values implements NodeGraph {
  nodeCount = 0;
  features = new Float32Array(0);
  neighbours = new Int32Array(0);
  links = new Float32Array(0);
  readonly costs: RewardCosts;
  /** [nodes] after `estimate`: each one's user, the cost of leaving its whole queue, and the part due to waiting. */
  users: number[] = [];
  queueCost = new Float64Array(0);
  waitingCost = new Float64Array(0);
  /** After `estimate`: the mean arrivals over what all the beams could carry with no interference. */
  beamLoad = 0;
  /** [nodes] the user's marginal utility over the nodes' geometric mean, which multiplies all its costs. */
  private worth = new Float64Array(0);
  /** [nodes, terms] */
  private terms = new Float64Array(0);
  /** Above 0 where a user seldom gets a second packet while the first waits. */
  private readonly sparseness: number;
  /** [users] ln of each one's arrival rate over the mean, and the root of their mean square. */
  private readonly relativeRate: Float64Array;
  private readonly rateSpread: number;
  private readonly channelCap: number;
  /** The mean of a slot, over all users. */
  private readonly arrivalNats: number;
  /** [nodes] scratch. */
  private couplings = new Float64Array(0);
  private sorted = new Float64Array(0);

  constructor(
    env: BeamFrequencyView,
    private readonly slot: Slot,
  ) {
    this.costs = COSTS[env.rewardName] ?? DELAY;
    const totalRate = sumOf(env.facts.meanPacketsPerSlot);
    const meanRate = totalRate / env.facts.users;
    this.arrivalNats = totalRate * slot.packetNats;
    this.channelCap = Math.log(env.facts.channels / env.facts.channelsPerBeam);
    this.sparseness = clip(Math.log(USUAL_RATE / meanRate), -1.5, 1.5);
    this.relativeRate = env.facts.meanPacketsPerSlot.map((rate) =>
      clip(Math.log(rate / meanRate) || 0, -2.5, 2.5),
    );
    this.rateSpread = Math.sqrt(sumOf(this.relativeRate.map((log) => log * log)) / env.facts.users);
  }

  /** For the slot's candidates. */
  estimate(network: NodeNetwork): void {
    const { slot, costs } = this;
    this.describe([...slot.candidates]);
    const { users, terms, worth } = this;
    const outputs = network.forward(this);
    const logWorths = users.map((user) => Math.log(slot.marginalUtility(user)));
    const meanLogWorth = sumOf(logWorths) / users.length;
    for (const [node, user] of users.entries()) {
      const at = node * TERMS;
      for (let term = 0; term < TERMS; term++) {
        const logTerm = clip(outputs[at + term], -MOST_LOG_TERM, MOST_LOG_TERM);
        terms[at + term] = costs.scale * FIRST_TERMS[term] * Math.exp(logTerm);
      }
      const packets = slot.queueNats[user] / slot.packetNats;
      const perPacket =
        costs.holdingCost + terms[at + VALUE.level] + (terms[at + VALUE.growth] * packets) / 2;
      worth[node] = Math.exp(logWorths[node] - meanLogWorth);
      this.waitingCost[node] = -worth[node] * terms[at + VALUE.waiting] * Math.expm1(-packets);
      this.queueCost[node] = worth[node] * perPacket * packets + this.waitingCost[node];
    }
  }

  /** Call it once the slot is solved, at weights in the units of these costs. */
  marginsAfter({ allocation, nats, duals }: PowerControl): Margins {
    const { slot, users, costs } = this;
    const { headWaitMs } = slot.observation;
    const terms = Float32Array.from(this.terms.subarray(0, users.length * TERMS));
    const emptyingPrices = new Float32Array(users.length).fill(Number.NaN);
    const expires = new Uint8Array(users.length);
    for (const [node, user] of users.entries()) {
      const beam = allocation.beamUser.indexOf(user);
      const sentNats = beam === NONE ? 0 : nats[beam];
      const left = Math.max(0, slot.queueNats[user] - sentNats) / slot.packetNats;
      terms[node * TERMS + VALUE.waiting] *= Math.exp(-left);
      terms[node * TERMS + VALUE.growth] *= left;
      if (beam !== NONE && left < NEGLIGIBLE_LEFT)
        emptyingPrices[node] = (duals.goalLevel[beam] * slot.packetNats) / this.worth[node];
      else if (!costs.outlastsExpiry && headWaitMs[user] / slot.facts.slotMs + 1.5 > slot.timeToLiveSlots)
        expires[node] = Number(slot.completed(user, sentNats) === 0);
    }
    return { graph: this, queues: users, terms, emptyingPrices, expires, costs };
  }

  private describe(users: number[]): void {
    const { slot } = this;
    const { facts, observation } = slot;
    [this.users, this.nodeCount] = [users, users.length];
    if (this.worth.length < users.length) this.allocate(2 * users.length);
    const { features } = this;
    const meanPackets = users.reduce((sum, user) => sum + observation.queuePackets[user], 0) / users.length;
    const meanNats = users.reduce((sum, user) => sum + slot.efficiency(user), 0) / users.length || 1;
    this.beamLoad = this.arrivalNats / (facts.beams * facts.channelsPerBeam * meanNats);
    for (const [node, user] of users.entries()) {
      const at = node * FEATURES;
      const packets = slot.queueNats[user] / slot.packetNats;
      const waitSlots = observation.headWaitMs[user] / facts.slotMs;
      const nats = slot.efficiency(user);
      const packetShare = slot.packetNats / (facts.channelsPerBeam * nats + 1e-9);
      features[at + VALUE_NODE.isUser] = 0.3;
      features[at + VALUE_NODE.bandShare] = saturate(packets * packetShare);
      features[at + VALUE_NODE.logPackets] = Math.min(2, Math.log1p(packets) - 1);
      features[at + VALUE_NODE.logHeadWait] = Math.min(2, Math.log1p(waitSlots) / 1.5 - 0.5);
      features[at + VALUE_NODE.urgency] = 2 / Math.max(1, slot.timeToLiveSlots - waitSlots);
      features[at + VALUE_NODE.meanBandShare] = saturate(4 * facts.meanPacketsPerSlot[user] * packetShare);
      // The queue arrived within the head's wait, so a burst shows as a rate above the mean.
      features[at + VALUE_NODE.recentBandShare] = saturate((2 * packets * packetShare) / (1 + waitSlots));
      features[at + VALUE_NODE.logSnr] = clip(4 * (nats / meanNats - 1), -2, 2);
      features[at + VALUE_NODE.logMeanPackets] = Math.min(2, Math.log(meanPackets) - 0.7);
      features[at + VALUE_NODE.sparseness] = this.sparseness;
      features[at + VALUE_NODE.relativeRate] = this.relativeRate[user];
      features[at + VALUE_NODE.rateSpread] = this.rateSpread;
      features[at + VALUE_NODE.channelCap] = this.channelCap;
      features[at + VALUE_NODE.usersPerBeam] = users.length / facts.beams / 2 - 1.4;
    }
    for (let node = 0; node < users.length; node++) this.link(node);
  }

  /** To the users whose beams would disturb it most. */
  private link(node: number): void {
    const { users, neighbours, links, couplings, sorted } = this;
    let count = 0;
    for (let other = 0; other < users.length; other++) {
      couplings[other] = other === node ? 0 : this.slot.coupling.between(users[node], users[other]);
      if (couplings[other] >= LEAST_COUPLING) sorted[count++] = couplings[other];
    }
    let [least, ties] = [LEAST_COUPLING, VALUE_NEIGHBOURS];
    if (count > VALUE_NEIGHBOURS) {
      const strongest = sorted
        .subarray(0, count)
        .sort()
        .subarray(count - VALUE_NEIGHBOURS);
      least = strongest[0];
      ties = strongest.lastIndexOf(least) + 1;
    }
    let link = node * VALUE_NEIGHBOURS;
    const end = link + VALUE_NEIGHBOURS;
    for (let other = 0; other < users.length && link < end; other++) {
      const coupling = couplings[other];
      if (coupling < least || (coupling === least && ties-- <= 0)) continue;
      neighbours[link] = other;
      links[link * LINKS + VALUE_LINK.near] = (LINK_SCALES.near * coupling) / (coupling + HALF_POINTS.near);
      links[link++ * LINKS + VALUE_LINK.far] = (LINK_SCALES.far * coupling) / (coupling + HALF_POINTS.far);
    }
    neighbours.fill(-1, link, end);
  }

  private allocate(nodes: number): void {
    this.features = new Float32Array(nodes * FEATURES);
    this.neighbours = new Int32Array(nodes * VALUE_NEIGHBOURS);
    this.links = new Float32Array(nodes * VALUE_NEIGHBOURS * LINKS);
    this.terms = new Float64Array(nodes * TERMS);
    [this.queueCost, this.waitingCost, this.worth, this.couplings, this.sorted] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(nodes),
    );
  }
}
