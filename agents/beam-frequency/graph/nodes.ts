// The graph that the encoder reads: the satellite, the channels, and users linked to those they disturb most.
import type { NodeGraph } from "../../gnn/task.js";
import { BREAK_EVEN_COUPLING, type Slot } from "../model/slot.js";

export const NODE_FEATURES = 16;
export const NEIGHBOURS = 4;
export const LINK_FEATURES = 2;
export const SATELLITE_NODE = 0;
export const channelNode = (channel: number): number => 1 + channel;

/** Weaker conflicts get no link. */
const LEAST_CONFLICT = 0.03;

export const clip = (value: number, low: number, high: number): number =>
  value > low ? Math.min(value, high) : low;
/** Keeps small amounts as they are, and large ones below 3. */
export const squash = (amount: number): number => 3 - 9 / (3 + amount);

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
    this.meanPackets = meanPacketsPerSlot.reduce((sum, mean) => sum + mean, 0) / users || 1;
  }

  /** From 0 to 1: how nearly a beam on `aim` shuts `victim` out of a channel. */
  conflict(victim: number, aim: number): number {
    const coupling = this.slot.coupling.between(victim, aim);
    return coupling / (coupling + this.tolerance[victim]);
  }

  describe(users: readonly number[]): void {
    const { channels } = this.slot.facts;
    this.nodeCount = 1 + channels + users.length;
    if (this.neighbours.length < this.nodeCount * NEIGHBOURS) {
      this.features = new Float32Array(2 * this.nodeCount * NODE_FEATURES);
      this.neighbours = new Int32Array(2 * this.nodeCount * NEIGHBOURS);
      this.links = new Float32Array(2 * this.nodeCount * NEIGHBOURS * LINK_FEATURES);
    }
    this.features.fill(0, 0, this.nodeCount * NODE_FEATURES);
    this.neighbours.fill(-1, 0, this.nodeCount * NEIGHBOURS);
    this.links.fill(0, 0, this.nodeCount * NEIGHBOURS * LINK_FEATURES);
    for (const [place, user] of users.entries()) this.describeUser(user, 1 + channels + place);
    for (const user of users) this.linkUser(user, users);
    for (let channel = 0; channel < channels; channel++) this.describeChannel(channel, users);
    this.describeSatellite(users);
  }

  private describeUser(user: number, node: number): void {
    const { slot, features } = this;
    const { facts, observation } = slot;
    const sinrPerW = slot.sinrPerW(user);
    const cellW = Math.min(
      facts.powerCapW,
      (2 * facts.powerBudgetW) / (facts.beamsPerSatellite * facts.channelsPerBeam),
    );
    const bandNats = facts.channels * Math.log1p(sinrPerW * cellW) || Number.MIN_VALUE;
    const packets = observation.queuePackets[user];
    this.nodeOf[user] = node;
    this.load[user] = Math.min(1, slot.queueNats[user] / bandNats);
    this.meanLoad[user] = Math.min(1, (facts.meanPacketsPerSlot[user] * slot.packetNats) / bandNats);
    this.tolerance[user] = BREAK_EVEN_COUPLING + 1 / (sinrPerW * cellW);
    const at = node * NODE_FEATURES;
    features[at] = 1;
    features[at + 1] = squash(slot.loneValue[user] / slot.typicalValue);
    features[at + 2] = Math.log(packets) / 2;
    features[at + 3] = packets - slot.queueNats[user] / slot.packetNats;
    features[at + 4] = 2 * this.load[user];
    features[at + 5] = squash(bandNats / facts.channels / 2);
    features[at + 6] = squash(facts.meanPacketsPerSlot[user] / this.meanPackets);
    features[at + 7] = squash(slot.worth[user]);
    features[at + 8] = observation.headWaitMs[user] / this.timeToLiveMs;
    features[at + 9] = squash(packets / (10 * facts.meanPacketsPerSlot[user] + 0.1));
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
        links[link * LINK_FEATURES] = links[(link - 1) * LINK_FEATURES];
        links[link * LINK_FEATURES + 1] = links[(link - 1) * LINK_FEATURES + 1];
      }
      neighbours[link] = this.nodeOf[other];
      links[link * LINK_FEATURES] = conflict;
      links[link * LINK_FEATURES + 1] = this.slot.coupling.between(user, other);
    }
    this.features[this.nodeOf[user] * NODE_FEATURES + 10] = squash(crowd);
    this.features[this.nodeOf[user] * NODE_FEATURES + 11] = squash(10 * meanCrowd);
  }

  /** A channel attends to the first users, by how much power the protected sites allow them. */
  private describeChannel(channel: number, users: readonly number[]): void {
    const { slot } = this;
    const node = channelNode(channel);
    const isProtected = slot.observation.siteChannel.includes(channel);
    this.features[node * NODE_FEATURES + 12] = isProtected ? -1 : 1;
    for (let place = 0; isProtected && place < Math.min(NEIGHBOURS, users.length); place++) {
      const link = node * NEIGHBOURS + place;
      this.neighbours[link] = this.nodeOf[users[place]];
      this.links[link * LINK_FEATURES] = 1 - slot.loneLimitW(users[place], channel) / slot.facts.powerCapW;
    }
  }

  private describeSatellite(users: readonly number[]): void {
    const { facts } = this.slot;
    const at = SATELLITE_NODE * NODE_FEATURES;
    this.features[at + 13] = squash(users.length / facts.beams);
    this.features[at + 14] = squash((this.meanPackets * facts.users) / facts.beams);
    this.features[at + 15] = facts.channelsPerBeam / facts.channels;
  }
}
