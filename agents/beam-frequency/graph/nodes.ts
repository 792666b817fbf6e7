// The graph that the encoder reads: the satellite, the channels, and users linked to those they disturb most.
import { countOf, featureList, saturate } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import { BREAK_EVEN_COUPLING, type Slot } from "../solver/slot.js";

export const NODE = featureList(
  "isUser",
  "loneValue",
  "logPackets",
  "headPacketSent",
  "load",
  "channelRate",
  "arrivalRate",
  "packetWeight",
  "headWait",
  "queueToArrivals",
  "contention",
  "meanContention",
  "channelIsFree",
  "usersPerBeam",
  "arrivalsPerBeam",
  "channelCap",
);
export const LINK = featureList("conflict", "coupling");
export const NEIGHBOURS = 4;
const NODE_FEATURES = countOf(NODE);
const LINK_FEATURES = countOf(LINK);
export const SATELLITE_NODE = 0;
export const channelNode = (channel: number): number => 1 + channel;

/** Weaker conflicts get no link. */
const LEAST_CONFLICT = 0.03;

export class Nodes implements NodeGraph {
  nodeCount = 0;
  features = new Float32Array(0);
  neighbours = new Int32Array(0);
  links = new Float32Array(0);
  /** [users] for those in the graph: their node, the share of the band that their queue needs, and 1 / SNR. */
  readonly nodeOf: Int32Array;
  readonly load: Float64Array;
  private readonly tolerance: Float64Array;
  /** [users] the share of the band that their mean arrivals need. */
  private readonly meanLoad: Float64Array;
  /** [users] what the whole band would carry. */
  private readonly bandNats: Float64Array;
  private readonly meanPackets: number;

  constructor(
    private readonly slot: Slot,
    private readonly timeToLiveMs: number,
  ) {
    const { users, meanPacketsPerSlot } = slot.facts;
    this.nodeOf = new Int32Array(users);
    this.load = new Float64Array(users);
    this.tolerance = new Float64Array(users);
    this.meanLoad = new Float64Array(users);
    this.bandNats = new Float64Array(users);
    this.meanPackets = meanPacketsPerSlot.reduce((sum, mean) => sum + mean, 0) / users || 1;
  }

  /** c / (c + break-even coupling + 1 / SNR): how nearly a beam on `aim` shuts `victim` out of a channel. */
  conflict(victim: number, aim: number): number {
    const coupling = this.slot.coupling.between(victim, aim);
    return coupling / (coupling + this.tolerance[victim]);
  }

  /** Without `forEncoder`, only what the edges' features need. */
  describe(users: readonly number[], forEncoder = true): void {
    const { channels } = this.slot.facts;
    for (const [place, user] of users.entries()) this.measureUser(user, 1 + channels + place);
    if (!forEncoder) return;
    this.nodeCount = 1 + channels + users.length;
    if (this.neighbours.length < this.nodeCount * NEIGHBOURS) {
      this.features = new Float32Array(2 * this.nodeCount * NODE_FEATURES);
      this.neighbours = new Int32Array(2 * this.nodeCount * NEIGHBOURS);
      this.links = new Float32Array(2 * this.nodeCount * NEIGHBOURS * LINK_FEATURES);
    }
    this.features.fill(0, 0, this.nodeCount * NODE_FEATURES);
    this.neighbours.fill(-1, 0, this.nodeCount * NEIGHBOURS);
    this.links.fill(0, 0, this.nodeCount * NEIGHBOURS * LINK_FEATURES);
    for (const user of users) this.describeUser(user);
    for (const user of users) this.linkUser(user, users);
    for (let channel = 0; channel < channels; channel++) this.describeChannel(channel, users);
    this.describeSatellite(users);
  }

  private measureUser(user: number, node: number): void {
    const { slot } = this;
    const { facts } = slot;
    const sinrPerW = slot.sinrPerW(user);
    const cellW = Math.min(
      facts.powerCapW,
      (2 * facts.powerBudgetW) / (facts.beamsPerSatellite * facts.channelsPerBeam),
    );
    const bandNats = facts.channels * Math.log1p(sinrPerW * cellW) || Number.MIN_VALUE;
    this.bandNats[user] = bandNats;
    this.nodeOf[user] = node;
    this.load[user] = Math.min(1, slot.queueNats[user] / bandNats);
    this.meanLoad[user] = Math.min(1, (facts.meanPacketsPerSlot[user] * slot.packetNats) / bandNats);
    this.tolerance[user] = BREAK_EVEN_COUPLING + 1 / (sinrPerW * cellW);
  }

  private describeUser(user: number): void {
    const { slot, features } = this;
    const { facts, observation } = slot;
    const packets = observation.queuePackets[user];
    const at = this.nodeOf[user] * NODE_FEATURES;
    features[at + NODE.isUser] = 1;
    features[at + NODE.loneValue] = saturate(slot.loneValue[user] / slot.typicalValue);
    features[at + NODE.logPackets] = Math.log(packets) / 2;
    features[at + NODE.headPacketSent] = packets - slot.queueNats[user] / slot.packetNats;
    features[at + NODE.load] = 2 * this.load[user];
    features[at + NODE.channelRate] = saturate(this.bandNats[user] / facts.channels / 2);
    features[at + NODE.arrivalRate] = saturate(facts.meanPacketsPerSlot[user] / this.meanPackets);
    features[at + NODE.packetWeight] = saturate(slot.packetWeight[user]);
    features[at + NODE.headWait] = observation.headWaitMs[user] / this.timeToLiveMs;
    features[at + NODE.queueToArrivals] = saturate(packets / (10 * facts.meanPacketsPerSlot[user] + 0.1));
  }

  /** Sums the load that competes with a user, and links it to its strongest conflicts. */
  private linkUser(user: number, users: readonly number[]): void {
    const { neighbours, links, load, meanLoad } = this;
    const first = this.nodeOf[user] * NEIGHBOURS;
    let crowd = 0;
    let meanCrowd = 0;
    for (const other of users) {
      const conflict = other === user ? 0 : this.conflict(user, other);
      crowd += conflict * load[other];
      meanCrowd += conflict * meanLoad[other];
      if (conflict < LEAST_CONFLICT || conflict <= links[(first + NEIGHBOURS - 1) * LINK_FEATURES]) continue;
      let link = first + NEIGHBOURS - 1;
      for (; link > first && links[(link - 1) * LINK_FEATURES] < conflict; link--) {
        neighbours[link] = neighbours[link - 1];
        links[link * LINK_FEATURES + LINK.conflict] = links[(link - 1) * LINK_FEATURES + LINK.conflict];
        links[link * LINK_FEATURES + LINK.coupling] = links[(link - 1) * LINK_FEATURES + LINK.coupling];
      }
      neighbours[link] = this.nodeOf[other];
      links[link * LINK_FEATURES + LINK.conflict] = conflict;
      links[link * LINK_FEATURES + LINK.coupling] = this.slot.coupling.between(user, other);
    }
    this.features[this.nodeOf[user] * NODE_FEATURES + NODE.contention] = saturate(crowd);
    this.features[this.nodeOf[user] * NODE_FEATURES + NODE.meanContention] = saturate(10 * meanCrowd);
  }

  /** A channel attends to the first users, by how much power the protected sites allow them. */
  private describeChannel(channel: number, users: readonly number[]): void {
    const { slot } = this;
    const node = channelNode(channel);
    const isProtected = slot.observation.siteChannel.includes(channel);
    this.features[node * NODE_FEATURES + NODE.channelIsFree] = isProtected ? -1 : 1;
    for (let place = 0; isProtected && place < Math.min(NEIGHBOURS, users.length); place++) {
      const link = node * NEIGHBOURS + place;
      this.neighbours[link] = this.nodeOf[users[place]];
      this.links[link * LINK_FEATURES + LINK.conflict] =
        1 - slot.loneLimitW(users[place], channel) / slot.facts.powerCapW;
    }
  }

  private describeSatellite(users: readonly number[]): void {
    const { facts } = this.slot;
    const at = SATELLITE_NODE * NODE_FEATURES;
    this.features[at + NODE.usersPerBeam] = saturate(users.length / facts.beams);
    this.features[at + NODE.arrivalsPerBeam] = saturate((this.meanPackets * facts.users) / facts.beams);
    this.features[at + NODE.channelCap] = facts.channelsPerBeam / facts.channels;
  }
}
