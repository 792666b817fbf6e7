// Edges from the satellite's beams to users, one user at a time, each judged at the prices of those before.
import { NONE } from "../../../env/core/none.js";
import { clip, featureList, saturate } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";
import type { PowerControl, Quote } from "../solver/power.js";
import { type Nodes, SATELLITE_NODE } from "./nodes.js";

export const USER_EDGE = featureList(
  "gain",
  "cost",
  "value",
  "queueShare",
  "priceRatio",
  "marginOverCut",
  "contention",
  "worstOccupancy",
  "rivalsPrice",
  "worstConflict",
  "freeBeams",
  "budgetPrice",
  "releases",
  "isRevision",
);
export const RELEASE_EDGE = featureList(
  "value",
  "releases",
  "leavesBacklog",
  "queueShare",
  "interferenceCost",
  "blocking",
  "occupancy",
  "power",
  "priceRatio",
  "unservedUsers",
);
/** All that the shipped rules read. The other features compare each user with each beam. */
const USER_RULE_FEATURES = [USER_EDGE.gain];
const RELEASE_RULE_FEATURES = [RELEASE_EDGE.value, RELEASE_EDGE.releases];
/** Each decision lists this many users, those who gain most, so that its cost does not grow with the users. */
const SHORTLIST = 14;
/** A quote is made again after a new beam couples this strongly into its user, or the budget's price rises by this factor. */
const STALE_COUPLING = 0.004;
const STALE_PRICE_RISE = 1.1;

interface Bid {
  user: number;
  /** Prices mostly rise as beams are added, so an old quote's gain is about a bound on a new one's. */
  gain: number;
  quote: Quote | undefined;
}

/** One step of an insertion sort by falling gain, which is quick on a list that is nearly in order. */
function moveUp(bids: Bid[], from: number): void {
  const bid = bids[from];
  let place = from;
  for (; place > 0 && bids[place - 1].gain < bid.gain; place--) bids[place] = bids[place - 1];
  bids[place] = bid;
}

export class UserEdges {
  /** The candidates without a beam, by falling gain. */
  private bids: Bid[] = [];
  /** [users] how often each has been released in this slot. */
  private readonly releases: Uint8Array;
  /** [beams] the share of the band that each beam and those it conflicts with need. */
  private readonly occupancy: Float64Array;
  private taught: Int32Array | undefined;
  private describesAll = true;

  constructor(
    private readonly power: PowerControl,
    private readonly nodes: Nodes,
    private readonly kinds: { user: number; release: number },
  ) {
    this.releases = new Uint8Array(power.allocation.slot.facts.users);
    this.occupancy = new Float64Array(power.allocation.beams);
  }

  /** `taught` holds the teacher's users. */
  open(generator: EdgeGenerator, taught: Int32Array | undefined): void {
    const { candidates, loneValue } = this.power.allocation.slot;
    this.bids = candidates.map((user) => ({ user, gain: loneValue[user], quote: undefined }));
    for (const user of candidates) this.releases[user] = 0;
    this.taught = taught;
    this.describesAll = !(
      generator.readsOnly?.(this.kinds.user, USER_RULE_FEATURES) &&
      generator.readsOnly(this.kinds.release, RELEASE_RULE_FEATURES)
    );
  }

  /** Gives out beams until no user or no beam is left. */
  fill(generator: EdgeGenerator): void {
    const { allocation, duals } = this.power;
    let quotedPrice = 0;
    for (let beam = this.add(generator, false); beam !== NONE; beam = this.add(generator, false)) {
      this.power.absorb(beam);
      const price = duals.budgetPrice.reduce((sum, each) => sum + each);
      const hasRisen = quotedPrice > 0 && price > STALE_PRICE_RISE * quotedPrice;
      if (hasRisen || quotedPrice === 0) quotedPrice = price;
      for (const bid of this.bids) {
        const coupling = hasRisen ? 1 : allocation.slot.coupling.between(bid.user, allocation.beamUser[beam]);
        if (coupling > STALE_COUPLING) bid.quote = undefined;
      }
    }
  }

  /** Gives out a beam that has been released, and gives that beam, or `NONE` if no user is left. */
  replace(generator: EdgeGenerator): number {
    for (const bid of this.bids) bid.quote = undefined;
    this.measureOccupancy();
    return this.add(generator, true);
  }

  private add(generator: EdgeGenerator, isRevision: boolean): number {
    const { allocation } = this.power;
    const listed = this.shortlist(isRevision);
    const active = allocation.activeBeams();
    const isTaught = listed.map(({ user }) => this.taught?.includes(user) ?? false);
    if (isRevision && !isTaught.includes(true)) isTaught[0] = true;
    // A search's users are taught by falling gain. Taught in any order, the head unlearns that one, which costs 5%.
    if (generator.costNetwork) isTaught.fill(false, isTaught.indexOf(true) + 1);
    generator.begin(this.kinds.user, SHORTLIST);
    for (let place = 0; place < listed.length; place++) {
      const bid = listed[place];
      const at = generator.addCandidate(this.nodes.nodeOf[bid.user], SATELLITE_NODE, isTaught[place]);
      const gain = (4 * (bid.gain - listed[0].gain)) / allocation.slot.typicalValue;
      generator.features[at + USER_EDGE.gain] = clip(gain, -4, 0);
      if (!this.describesAll) continue;
      this.describeQuote(generator.features, at, bid);
      this.describeContention(generator.features, at, bid.user, active);
      generator.features[at + USER_EDGE.isRevision] = Number(isRevision);
    }
    const place = generator.choose(false);
    if (place === STOP) return NONE;
    const { user } = listed[place];
    this.bids.splice(this.bids.indexOf(listed[place]), 1);
    const beam = allocation.freeBeamFor(user);
    this.power.reassign(beam, user);
    if (this.describesAll) this.occupy(beam, active);
    return beam;
  }

  /** Picks a beam whose user should make way: one that leaves a backlog, or a rival of such a one. */
  chooseRelease(generator: EdgeGenerator): number {
    const { power, releases } = this;
    const { beamUser, slot } = power.allocation;
    const active = this.measureOccupancy();
    const backlogged = active.filter((beam) => power.leavesBacklog(beam));
    const isLesser = (beam: number): boolean =>
      this.bids.some(({ user }) => slot.loneValue[user] > slot.loneValue[beamUser[beam]]);
    const contested = new Set(backlogged);
    for (const beam of backlogged) for (const rival of power.allocation.rivalsOf(beam)) contested.add(rival);
    const listed = backlogged.length > 0 ? [...contested] : active.filter(isLesser);
    // A search that starts from this policy's action shows whom it drops. Failing that, imitation follows a
    // rule: the least valuable, and each in turn.
    const dropped = generator.costNetwork
      ? listed.filter((beam) => this.taught?.includes(beamUser[beam]) === false)
      : [];
    const ranks = listed.map(
      (beam) =>
        slot.value(beamUser[beam], power.nats[beam]) / slot.typicalValue + 0.4 * releases[beamUser[beam]],
    );
    const least = Math.min(...ranks);
    generator.begin(this.kinds.release, listed.length);
    for (const [place, beam] of listed.entries()) {
      const isTaught = dropped.length > 0 ? dropped.includes(beam) : ranks[place] <= least + 0.05;
      const at = generator.addCandidate(this.nodes.nodeOf[beamUser[beam]], SATELLITE_NODE, isTaught);
      this.describeRelease(generator.features, at, beam, backlogged);
    }
    const place = generator.choose(false);
    if (place === STOP) return NONE;
    releases[beamUser[listed[place]]]++;
    return listed[place];
  }

  /** Lets a user who has lost their beam bid again. */
  readmit(user: number): void {
    this.bids.push({ user, gain: 0, quote: undefined });
  }

  /** Renews stale quotes from the top, until the first `SHORTLIST` all have good ones. */
  private shortlist(quoteAll: boolean): Bid[] {
    const { allocation } = this.power;
    const listed: Bid[] = [];
    for (const bid of this.bids) {
      if (!quoteAll && listed.length === SHORTLIST && listed[SHORTLIST - 1].gain >= bid.gain) break;
      if (allocation.freeBeamFor(bid.user) === NONE) continue;
      bid.quote ??= this.power.quote(bid.user);
      bid.gain = bid.quote.gain;
      moveUp(listed, listed.push(bid) - 1);
      if (listed.length > SHORTLIST) listed.pop();
    }
    for (let place = 1; place < this.bids.length; place++) moveUp(this.bids, place);
    return listed;
  }

  private occupy(beam: number, earlier: number[]): void {
    const { nodes, occupancy } = this;
    const { beamUser } = this.power.allocation;
    const user = beamUser[beam];
    occupancy[beam] = nodes.load[user];
    for (const other of earlier) {
      occupancy[beam] += nodes.conflict(user, beamUser[other]) * nodes.load[beamUser[other]];
      occupancy[other] += nodes.conflict(beamUser[other], user) * nodes.load[user];
    }
  }

  /** Gives the active beams. */
  private measureOccupancy(): number[] {
    const active = this.power.allocation.activeBeams();
    if (!this.describesAll) return active;
    for (const [place, beam] of active.entries()) this.occupy(beam, active.slice(0, place));
    return active;
  }

  private describeQuote(features: Float32Array, at: number, { user, quote }: Bid): void {
    const { slot } = this.power.allocation;
    const { cost, nats, priceRatio } = quote as Quote;
    features[at + USER_EDGE.cost] = saturate((4 * cost) / slot.typicalValue);
    features[at + USER_EDGE.value] = saturate(slot.value(user, nats) / slot.typicalValue);
    features[at + USER_EDGE.queueShare] = nats / slot.queueNats[user];
    features[at + USER_EDGE.priceRatio] = clip(Math.log(priceRatio) / 2, -3, 2);
    const cutValue = slot.loneValue[slot.candidates[Math.min(slot.candidates.length, slot.facts.beams) - 1]];
    features[at + USER_EDGE.marginOverCut] = clip(
      (2 * (slot.loneValue[user] - cutValue)) / slot.typicalValue,
      -2,
      2,
    );
  }

  /** The load that a user would compete with, among those who have a beam. */
  private describeContention(features: Float32Array, at: number, user: number, active: number[]): void {
    const { nodes, occupancy } = this;
    const { allocation, duals } = this.power;
    let crowd = nodes.load[user];
    let worstOccupancy = 0;
    let rivalsPrice = 0;
    let worstConflict = 0;
    for (const beam of active) {
      const other = allocation.beamUser[beam];
      const conflict = nodes.conflict(user, other);
      crowd += conflict * nodes.load[other];
      worstOccupancy = Math.max(worstOccupancy, conflict * (occupancy[beam] + conflict * nodes.load[user]));
      rivalsPrice += conflict * Math.min(1, duals.goalLevel[beam] / duals.weight[beam]);
      worstConflict = Math.max(worstConflict, conflict);
    }
    features[at + USER_EDGE.contention] = saturate(2 * crowd);
    features[at + USER_EDGE.worstOccupancy] = saturate(2 * worstOccupancy);
    features[at + USER_EDGE.rivalsPrice] = saturate(rivalsPrice);
    features[at + USER_EDGE.worstConflict] = worstConflict;
    features[at + USER_EDGE.freeBeams] = 1 - active.length / allocation.beams;
    features[at + USER_EDGE.budgetPrice] = saturate(
      duals.budgetPrice[allocation.slot.observation.userSatellite[user]] / duals.leastPrice - 1,
    );
    features[at + USER_EDGE.releases] = this.releases[user];
  }

  private describeRelease(features: Float32Array, at: number, beam: number, backlogged: number[]): void {
    const { power, nodes } = this;
    const { beams, beamUser, powerW, slot } = power.allocation;
    const user = beamUser[beam];
    features[at + RELEASE_EDGE.value] = 2 * saturate(slot.value(user, power.nats[beam]) / slot.typicalValue);
    features[at + RELEASE_EDGE.releases] = this.releases[user];
    if (!this.describesAll) return;
    let harm = 0;
    let totalW = 0;
    for (let cell = beam; cell < powerW.length; cell += beams) {
      harm += powerW[cell] * power.duals.harmPrice[cell];
      totalW += powerW[cell];
    }
    let blocking = 0;
    for (const other of backlogged) if (other !== beam) blocking += nodes.conflict(beamUser[other], user);
    features[at + RELEASE_EDGE.leavesBacklog] = Number(power.leavesBacklog(beam));
    features[at + RELEASE_EDGE.queueShare] = Math.min(1, power.nats[beam] / slot.queueNats[user]);
    features[at + RELEASE_EDGE.interferenceCost] = saturate((4 * harm) / slot.typicalValue);
    features[at + RELEASE_EDGE.blocking] = saturate(blocking);
    features[at + RELEASE_EDGE.occupancy] = saturate(2 * this.occupancy[beam]);
    features[at + RELEASE_EDGE.power] = saturate(
      (totalW * slot.facts.beamsPerSatellite) / slot.facts.powerBudgetW,
    );
    features[at + RELEASE_EDGE.priceRatio] = clip(
      Math.log(power.duals.goalLevel[beam] / power.duals.weight[beam]) / 2,
      -3,
      2,
    );
    features[at + RELEASE_EDGE.unservedUsers] = saturate(this.bids.length / beams);
  }
}
