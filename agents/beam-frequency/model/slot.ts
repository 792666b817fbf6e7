// One slot's problem as the agents see it: who waits, the value of serving them, and who disturbs whom.
// A slot's value is Σ_u w_u · (c · packets completed + (1 − c) · packets' share sent), with c the completion share and
// w_u ∝ Q_u^0.5 · (λ_u + 0.02)^−0.25 · crowd_u^0.15, for queue Q and arrival rate λ in packets.

import type { BeamFrequencyObservation, BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { isSame } from "../../../env/core/plain-data.js";
import { vectorsOf } from "../../../env/physics/geometry.js";
import { Coupling } from "../../../env/physics/multibeam.js";

/** Bounds the work of a decision where thousands wait. */
const CANDIDATES_PER_BEAM = 6;
// The share and the exponents were tuned for `local-search` on validation seeds.
/** For latency, the share of a packet's value that comes only with its last bit. */
const COMPLETION_SHARE = 0.5;
/** These rewards count bits, so a part of a packet has its full share of the value. */
const BIT_REWARDS = ["alpha-utility", "backlog", "deadline"];
/** A packet in a long queue counts for more, or hard users would starve. */
const QUEUE_EXPONENT = 0.5;
/** One of a busy user counts for less: that user will soon need a beam anyway. */
const RATE_EXPONENT = -0.25;
/** One in a crowd counts for more: the crowd's capacity is lost if it is not used in every slot. */
const CROWD_EXPONENT = 0.15;
/** That only breaks ties between equal queues. Above this many packets a slot for each user they are rare, and it fades. */
const FLUID_RATE = 1.5;
/** At this coupling, two strong links gain about as much from sharing a channel as they lose. */
export const BREAK_EVEN_COUPLING = 0.05;
/** In packets a slot. It keeps the weight of a silent user finite. */
const LEAST_RATE = 0.02;

/** Amounts of data are in nats: what one channel carries in a slot is ln(1 + SINR). */
export class Slot {
  observation!: BeamFrequencyObservation;
  readonly facts: BeamFrequencyView["facts"];
  readonly coupling: Coupling;
  readonly natsPerBit: number;
  readonly packetNats: number;
  /** The budget spread evenly over all the channels that the beams may use. */
  readonly evenCellW: number;
  /** [users] the share of a packet's value that comes only with its last bit. */
  readonly completionShare: Float64Array;
  /** [users] */
  readonly queueNats: Float64Array;
  /** [users] w, for those who wait. Its mean is 1. */
  readonly packetWeight: Float64Array;
  /** [users] the value of each who waits, served alone, with twice a beam's share of the power. */
  readonly loneValue: Float64Array;
  /** The attached users with data, by falling `loneValue`; where there are many, the first of them. */
  candidates: number[] = [];
  /** The mean `loneValue` of as many candidates as there are beams. */
  typicalValue = 1;
  /** [users] */
  private readonly rateFactor: Float64Array;
  private readonly usualCompletionShare: number;
  private readonly crowdExponent: number;
  private readonly alpha: number | undefined;
  /** Copies of the positions and attachments that `coupling` was made for. */
  private geometry: (Float64Array | Int32Array)[] = [];

  constructor({ facts, scenario, rewardName }: BeamFrequencyView) {
    this.facts = facts;
    this.coupling = new Coupling(facts.radio, facts.users);
    this.natsPerBit = (1000 * Math.LN2) / (facts.radio.channelWidthHz * facts.slotMs);
    this.packetNats = facts.packetBits * this.natsPerBit;
    const cells = facts.beamsPerSatellite * facts.channelsPerBeam;
    this.evenCellW = Math.min(facts.powerCapW, facts.powerBudgetW / cells);
    this.alpha = rewardName === "alpha-utility" ? scenario.alpha : undefined;
    this.completionShare = new Float64Array(facts.users);
    this.usualCompletionShare = BIT_REWARDS.includes(rewardName) ? 0 : COMPLETION_SHARE;
    this.queueNats = new Float64Array(facts.users);
    this.packetWeight = new Float64Array(facts.users);
    this.loneValue = new Float64Array(facts.users);
    this.rateFactor = facts.meanPacketsPerSlot.map((rate) => (rate + LEAST_RATE) ** RATE_EXPONENT);
    const meanRate = facts.meanPacketsPerSlot.reduce((sum, rate) => sum + rate, 0) / facts.users;
    this.crowdExponent = CROWD_EXPONENT / Math.max(1, meanRate / FLUID_RATE);
  }

  open(observation: BeamFrequencyObservation): void {
    const { queueBits, queuePackets, sentBits, userSatellite } = observation;
    const { packetWeight, loneValue, alpha, facts } = this;
    this.observation = observation;
    this.followGeometry();
    this.completionShare.fill(this.usualCompletionShare);
    const waiting: number[] = [];
    let totalWeight = 0;
    for (let user = 0; user < facts.users; user++) {
      this.queueNats[user] = queueBits[user] * this.natsPerBit;
      if (queueBits[user] === 0 || userSatellite[user] === NONE) continue;
      waiting.push(user);
      packetWeight[user] = queuePackets[user] ** QUEUE_EXPONENT * this.rateFactor[user];
      if (alpha !== undefined) packetWeight[user] *= (sentBits[user] + queueBits[user] / 2) ** -alpha;
      totalWeight += packetWeight[user];
    }
    for (const user of waiting) packetWeight[user] *= waiting.length / totalWeight;
    const beamW = (2 * facts.powerBudgetW) / facts.beamsPerSatellite;
    for (const user of waiting) loneValue[user] = this.value(user, this.reach(this.sinrPerW(user), beamW));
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
    this.reweigh((user) => {
      let crowd = 1;
      for (const other of candidates) {
        const heard = other === user ? 0 : coupling.between(user, other);
        if (heard > BREAK_EVEN_COUPLING / 10)
          crowd += (queuePackets[other] * heard) / (heard + BREAK_EVEN_COUPLING);
      }
      return crowd ** this.crowdExponent;
    });
  }

  /** Multiplies each candidate's weight by a factor, and ranks them again. */
  reweigh(factorOf: (user: number, place: number) => number): void {
    const { candidates, packetWeight, loneValue } = this;
    for (const [place, user] of candidates.entries()) {
      const factor = factorOf(user, place);
      packetWeight[user] *= factor;
      loneValue[user] *= factor;
    }
    candidates.sort((a, b) => loneValue[b] - loneValue[a]);
    this.measureTypicalValue();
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
    return (
      this.packetWeight[user] *
      (completionShare * this.completed(user, nats) + (1 - completionShare) * fraction)
    );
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

  private measureTypicalValue(): void {
    const likely = this.candidates.slice(0, this.facts.beams);
    this.typicalValue = likely.reduce((sum, user) => sum + this.loneValue[user], 0) / likely.length || 1;
  }

  private followGeometry(): void {
    const { userEcefKm, satelliteEcefKm, userSatellite } = this.observation;
    const geometry = [satelliteEcefKm, userSatellite, userEcefKm];
    if (this.geometry.length > 0 && geometry.every((part, at) => isSame(part, this.geometry[at]))) return;
    this.geometry = geometry.map((part) => part.slice());
    this.coupling.setGeometry(vectorsOf(userEcefKm), vectorsOf(satelliteEcefKm), userSatellite);
  }
}
