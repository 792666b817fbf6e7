// One slot's problem as the agents see it: who waits, the value of serving them, and who disturbs whom.
// A slot's value is Σ_u w_u · (c · packets completed + (1 − c) · packets' share sent + b if the queue empties), with
// w_u ∝ Q_u^q · (λ_u + 0.02)^r · crowd_u^k · efficiency_u^e · (1 + wait_u)^a · slack_u^s for queue Q and arrival rate λ
// in packets. weighting.ts has the constants.

import type { BeamFrequencyObservation, BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import type { Coupling } from "../../../env/physics/multibeam.js";
import { Allowance } from "./allowance.js";
import { KnownChannel } from "./known-channel.js";
import { generalWeighting, type Weighting } from "./weighting.js";

/** Bounds the work of a decision where thousands wait. */
const CANDIDATES_PER_BEAM = 6;
/** A crowd only breaks ties between equal queues. Above this many packets a slot for each user they are rare, and it fades. */
const FLUID_RATE = 1.5;
/** At this coupling, two strong links gain about as much from sharing a channel as they lose. */
export const BREAK_EVEN_COUPLING = 0.05;
/** In packets a slot. It keeps the weight of a silent user finite. */
const LEAST_RATE = 0.02;
/** In nats. It does the same for a user whose link has faded away. */
const LEAST_EFFICIENCY = 0.05;
/** Prices overstate the harm of a new beam, as the others will move out of its way. */
const QUOTED_COST_SHARE = 0.5;

/** Amounts of data are in nats: what one channel carries in a slot is ln(1 + SINR). */
export class Slot {
  /** What to plan on, which allows for the scenario's errors. */
  observation!: BeamFrequencyObservation;
  readonly facts: BeamFrequencyView["facts"];
  readonly coupling: Coupling;
  readonly natsPerBit: number;
  readonly packetNats: number;
  /** The budget spread evenly over all the channels that the beams may use. */
  readonly evenCellW: number;
  /** [users] the share of a packet's value that comes only with its last bit. */
  readonly completionShare: Float64Array;
  /** [users] in packets. */
  readonly emptyingBonus: Float64Array;
  /** [users] the share of their harm to the others, at the prices so far, that is held against them. */
  readonly quotedCostShare: Float64Array;
  /** [users] */
  readonly queueNats: Float64Array;
  /** [users] w, for those who wait. `open` makes its mean 1. */
  readonly packetWeight: Float64Array;
  /** [users] the value of each who waits, served alone, with twice a beam's share of the power. */
  readonly loneValue: Float64Array;
  /** The attached users with data, by falling `loneValue`; where there are many, the first of them. */
  candidates: number[] = [];
  /** The mean `loneValue` of as many candidates as there are beams. */
  typicalValue = 1;
  readonly timeToLiveSlots: number;
  private readonly channel: KnownChannel;
  private weighting: Weighting;
  private readonly crowdFading: number;
  private readonly alpha: number | undefined;

  /** The papers' methods take the observation for exact, as published. */
  constructor(env: BeamFrequencyView, allowsForErrors = true) {
    const { facts, scenario, rewardName } = env;
    this.facts = facts;
    this.channel = new KnownChannel(facts, allowsForErrors ? Allowance.of(env) : undefined);
    this.coupling = this.channel.coupling;
    this.natsPerBit = (1000 * Math.LN2) / (facts.radio.channelWidthHz * facts.slotMs);
    this.packetNats = facts.packetBits * this.natsPerBit;
    const cells = facts.beamsPerSatellite * facts.channelsPerBeam;
    this.evenCellW = Math.min(facts.powerCapW, facts.powerBudgetW / cells);
    this.alpha = rewardName === "alpha-utility" ? scenario.alpha : undefined;
    this.completionShare = new Float64Array(facts.users);
    this.emptyingBonus = new Float64Array(facts.users);
    this.quotedCostShare = new Float64Array(facts.users);
    this.timeToLiveSlots = scenario.timeToLiveSlots;
    this.weighting = generalWeighting(env);
    this.queueNats = new Float64Array(facts.users);
    this.packetWeight = new Float64Array(facts.users);
    this.loneValue = new Float64Array(facts.users);
    const meanRate = facts.meanPacketsPerSlot.reduce((sum, rate) => sum + rate, 0) / facts.users;
    this.crowdFading = Math.max(1, meanRate / FLUID_RATE);
  }

  open(observation: BeamFrequencyObservation, weighting = this.weighting): void {
    const { packetWeight, loneValue, facts } = this;
    const { allowance } = this.channel;
    this.observation = this.channel.open(observation);
    const { queueBits, userSatellite } = this.observation;
    this.weighting = weighting;
    this.completionShare.fill(weighting.completionShare);
    this.emptyingBonus.fill(weighting.emptyingBonus);
    this.quotedCostShare.fill(QUOTED_COST_SHARE);
    const waiting: number[] = [];
    let totalWeight = 0;
    for (let user = 0; user < facts.users; user++) {
      this.queueNats[user] = queueBits[user] * this.natsPerBit;
      if (queueBits[user] === 0 || userSatellite[user] === NONE) continue;
      waiting.push(user);
      packetWeight[user] = this.ownWeight(user) * this.marginalUtility(user);
      if (allowance) packetWeight[user] *= allowance.worth[user];
      totalWeight += packetWeight[user];
    }
    for (const user of waiting) packetWeight[user] *= waiting.length / totalWeight;
    for (const user of waiting) loneValue[user] = this.valueAlone(user);
    const room = new Int32Array(facts.satellites).fill(CANDIDATES_PER_BEAM * facts.beamsPerSatellite);
    this.candidates = waiting
      .sort((a, b) => loneValue[b] - loneValue[a])
      .filter((user) => room[userSatellite[user]]-- > 0);
    this.measureTypicalValue();
  }

  /** Applies crowd_u = 1 + Σ_v Q_v · c_uv / (c_uv + 0.05). It suits only an agent that can tell when a crowd is full. */
  favourCrowds(): void {
    const { candidates, coupling } = this;
    const { queuePackets } = this.observation;
    for (const user of candidates) {
      let crowd = 1;
      for (const other of candidates) {
        const heard = other === user ? 0 : coupling.between(user, other);
        if (heard > BREAK_EVEN_COUPLING / 10)
          crowd += (queuePackets[other] * heard) / (heard + BREAK_EVEN_COUPLING);
      }
      const factor = crowd ** (this.weighting.crowdExponent / this.crowdFading);
      this.packetWeight[user] *= factor;
      this.loneValue[user] *= factor;
    }
    this.rank();
  }

  /** Call it after changing the candidates' weights, shares or bonuses. */
  revalue(): void {
    for (const user of this.candidates) this.loneValue[user] = this.valueAlone(user);
    this.rank();
  }

  /** Of a bit, up to a common factor. It is 1 unless the reward is a utility. */
  marginalUtility(user: number): number {
    const { sentBits, queueBits } = this.observation;
    return this.alpha === undefined ? 1 : (sentBits[user] + queueBits[user] / 2) ** -this.alpha;
  }

  /** How many packets `nats` completes. */
  completed(user: number, nats: number): number {
    const leftPackets = Math.ceil(Math.max(0, this.queueNats[user] - nats) / this.packetNats - 1e-9);
    return this.observation.queuePackets[user] - leftPackets;
  }

  /** The value of sending `nats` to a user, in weighted packets. */
  value(user: number, nats: number): number {
    const completionShare = this.completionShare[user];
    const fraction = Math.min(nats, this.queueNats[user]) / this.packetNats;
    const completed = this.completed(user, nats);
    const bonus = completed === this.observation.queuePackets[user] ? this.emptyingBonus[user] : 0;
    return this.packetWeight[user] * (completionShare * completed + (1 - completionShare) * fraction + bonus);
  }

  /** What emptying the most valuable queues would give, which no action can beat. */
  ceiling(): number {
    const room = new Int32Array(this.facts.satellites).fill(this.facts.beamsPerSatellite);
    const served = this.candidates
      .map((user) => ({ user, value: this.value(user, Infinity) }))
      .sort((a, b) => b.value - a.value)
      .filter(({ user }) => room[this.observation.userSatellite[user]]-- > 0);
    return served.reduce((sum, { value }) => sum + value, 0);
  }

  /** The mean over the channels. */
  sinrPerW(user: number): number {
    const { channels } = this.facts;
    let sum = 0;
    for (let channel = 0; channel < channels; channel++)
      sum += this.observation.sinrPerW[user * channels + channel];
    return sum / channels;
  }

  /** What a beam with `powerW` carries over all the channels it may use, if `interferenceW` is coupled into each. */
  reach(sinrPerW: number, powerW: number, interferenceW = 0): number {
    const { channelsPerBeam, powerCapW } = this.facts;
    const cellW = Math.min(powerCapW, powerW / channelsPerBeam);
    return channelsPerBeam * Math.log1p(cellW / (1 / sinrPerW + interferenceW));
  }

  /** The most power that a user could get on a channel if no other beam used it. */
  loneLimitW(user: number, channel: number): number {
    const { siteChannel, epfdSharePerW } = this.observation;
    let limitW = this.facts.powerCapW;
    for (let site = 0; site < siteChannel.length; site++) {
      if (siteChannel[site] === channel)
        limitW = Math.min(limitW, 1 / epfdSharePerW[site * this.facts.users + user]);
    }
    return limitW;
  }

  /** In nats a channel, alone and with an even share of the power. */
  efficiency(user: number): number {
    return Math.log1p(this.sinrPerW(user) * this.evenCellW);
  }

  private ownWeight(user: number): number {
    const { weighting, facts, observation } = this;
    const weight =
      observation.queuePackets[user] ** weighting.queueExponent *
      (facts.meanPacketsPerSlot[user] + LEAST_RATE) ** weighting.rateExponent;
    if (!(weighting.efficiencyExponent || weighting.waitExponent || weighting.slackExponent)) return weight;
    const waitSlots = observation.headWaitMs[user] / facts.slotMs;
    return (
      weight *
      (this.efficiency(user) + LEAST_EFFICIENCY) ** weighting.efficiencyExponent *
      (1 + waitSlots) ** weighting.waitExponent *
      Math.max(1, this.timeToLiveSlots - waitSlots) ** weighting.slackExponent
    );
  }

  private valueAlone(user: number): number {
    const beamW = (2 * this.facts.powerBudgetW) / this.facts.beamsPerSatellite;
    return this.value(user, this.reach(this.sinrPerW(user), beamW));
  }

  private rank(): void {
    this.candidates.sort((a, b) => this.loneValue[b] - this.loneValue[a]);
    this.measureTypicalValue();
  }

  private measureTypicalValue(): void {
    const likely = this.candidates.slice(0, this.facts.beams);
    this.typicalValue = likely.reduce((sum, user) => sum + this.loneValue[user], 0) / likely.length || 1;
  }
}
