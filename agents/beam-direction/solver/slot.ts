// What the agents work with: one slot's channel, the utility of a rate in it, and a plan for it.

import { Channel } from "../../../env/beam-direction/model/channel.js";
import { alphaUtility, alphaUtilitySlope } from "../../../env/beam-direction/reward.js";
import type { DirectionAction, DirectionView } from "../../../env/beam-direction/types.js";
import { NONE } from "../../../env/core/none.js";
import type { RateModel } from "../../../env/physics/rate.js";
import { createRateModel } from "../../../env/scenario/physics-fields.js";

export interface SlotPlan {
  /** [beams] */
  centre: Int32Array;
  powerW: Float64Array;
  /** [beams, subchannels] the user, or `NONE`. */
  holder: Int32Array;
}

export class Slot {
  readonly channel: Channel;
  readonly users: number;
  readonly beams: number;
  readonly subchannels: number;
  readonly maxPerUser: number;
  /** Each beam's part of its satellite's power. */
  readonly equalPowerW: number;
  /** [beams] */
  readonly satelliteOf: Int32Array;
  /** [beams] where each aimed beam's row of `channel.snrPerW` starts. Set by `aim`. */
  readonly rows: Int32Array;
  /** [users] the beam that each accesses, or `NONE`, and its SNR per watt. Set by `aim`. */
  readonly beamOf: Int32Array;
  readonly ownSnrPerW: Float64Array;
  /** [users] the factor on each one's gain in utility. It is 1 unless a learner sets it. */
  readonly weight: Float64Array;
  /** [users] what each gets in all other slots, and its utility. */
  private readonly otherMbit: Float64Array;
  private readonly otherUtility: Float64Array;
  private readonly rateModel: RateModel;
  private readonly alpha: number;
  private readonly minSinr: number;
  private readonly mbitPerEfficiency: number;

  constructor(readonly env: DirectionView) {
    const { scenario, facts } = env;
    const { beams: beamsEach, maxBeamPowerW, maxPowerW } = scenario.satellites;
    this.channel = new Channel(scenario, facts);
    this.users = facts.users;
    this.beams = facts.beams;
    this.subchannels = facts.subchannels;
    this.maxPerUser = Math.min(scenario.spectrum.maxPerUser, facts.subchannels);
    this.equalPowerW = Math.min(maxBeamPowerW, maxPowerW / beamsEach);
    this.satelliteOf = Int32Array.from({ length: facts.beams }, (_, beam) => Math.floor(beam / beamsEach));
    this.rows = new Int32Array(facts.beams);
    this.beamOf = new Int32Array(facts.users);
    this.ownSnrPerW = new Float64Array(facts.users);
    this.weight = new Float64Array(facts.users).fill(1);
    this.otherMbit = new Float64Array(facts.users);
    this.otherUtility = new Float64Array(facts.users);
    this.rateModel = createRateModel(scenario.rateModel);
    this.alpha = scenario.alpha;
    this.minSinr = facts.minSinr;
    this.mbitPerEfficiency = facts.mbitPerEfficiency;
  }

  /** Turns to a slot of the episode, given each user's bits from all the others. */
  enter(trackKm: Float64Array, slot: number, otherMbit: Float64Array): void {
    this.channel.setSlot(trackKm, slot);
    for (let user = 0; user < this.users; user++) {
      this.otherMbit[user] = Math.max(0, otherMbit[user]);
      this.otherUtility[user] = alphaUtility(this.alpha, this.otherMbit[user]);
    }
  }

  /** In bit/s/Hz, and 0 under the SINR floor. */
  efficiency(sinr: number): number {
    return sinr < this.minSinr ? 0 : this.rateModel.efficiency(sinr);
  }

  /** U(other slots' bits + this slot's) − U(other slots' bits). A rate is the sum of subchannels' efficiencies. */
  utilityGain(user: number, rate: number): number {
    const utility = alphaUtility(this.alpha, this.otherMbit[user] + rate * this.mbitPerEfficiency);
    return this.weight[user] * (utility - this.otherUtility[user]);
  }

  utilitySlope(user: number, rate: number): number {
    return (
      this.weight[user] *
      this.mbitPerEfficiency *
      alphaUtilitySlope(this.alpha, this.otherMbit[user] + rate * this.mbitPerEfficiency)
    );
  }

  /** The utility of a rate taken alone, by which the paper's units rank their partners. */
  utility(rate: number): number {
    return alphaUtility(this.alpha, rate * this.mbitPerEfficiency);
  }

  emptyPlan(): SlotPlan {
    return {
      centre: new Int32Array(this.beams).fill(NONE),
      powerW: new Float64Array(this.beams).fill(this.equalPowerW),
      holder: new Int32Array(this.beams * this.subchannels).fill(NONE),
    };
  }

  /** Works out which beam each user accesses. The methods below need it done for their plan. */
  aim(centre: Int32Array): void {
    const { users, beamOf, ownSnrPerW } = this;
    const { snrPerW, visible } = this.channel;
    beamOf.fill(NONE);
    ownSnrPerW.fill(0);
    for (let beam = 0; beam < this.beams; beam++) {
      if (centre[beam] === NONE) continue;
      const row = this.channel.row(this.satelliteOf[beam], centre[beam]);
      const seen = this.satelliteOf[beam] * users;
      this.rows[beam] = row;
      for (let user = 0; user < users; user++) {
        if (!(snrPerW[row + user] > ownSnrPerW[user] && visible[seen + user])) continue;
        ownSnrPerW[user] = snrPerW[row + user];
        beamOf[user] = beam;
      }
    }
  }

  /** [beams] the users that access each. */
  members(): number[][] {
    const members: number[][] = Array.from({ length: this.beams }, () => []);
    for (let user = 0; user < this.users; user++)
      if (this.beamOf[user] !== NONE) members[this.beamOf[user]].push(user);
    return members;
  }

  /** What a user hears of an aimed beam on one subchannel, over the noise. */
  heard(plan: SlotPlan, beam: number, user: number): number {
    return plan.powerW[beam] * this.channel.snrPerW[this.rows[beam] + user];
  }

  /** Noise and other beams' interference at a user on a subchannel, over the noise. */
  disturbance(plan: SlotPlan, user: number, subchannel: number): number {
    const own = this.beamOf[user];
    let total = 1;
    for (let beam = 0, link = subchannel; beam < this.beams; beam++, link += this.subchannels) {
      if (beam !== own && plan.holder[link] !== NONE) total += this.heard(plan, beam, user);
    }
    return total;
  }

  sinr(plan: SlotPlan, user: number, subchannel: number): number {
    return this.heard(plan, this.beamOf[user], user) / this.disturbance(plan, user, subchannel);
  }

  /** Frees links under the SINR floor, the weakest first, as each loss helps the others. */
  dropWeakLinks(plan: SlotPlan): void {
    for (let subchannel = 0; subchannel < this.subchannels; ) {
      let [weakest, least] = [NONE, this.minSinr];
      for (let link = subchannel; link < plan.holder.length; link += this.subchannels) {
        const sinr = plan.holder[link] === NONE ? Infinity : this.sinr(plan, plan.holder[link], subchannel);
        if (sinr < least) [weakest, least] = [link, sinr];
      }
      if (weakest === NONE) subchannel++;
      else plan.holder[weakest] = NONE;
    }
  }

  /** [users] the sum of each one's subchannels' efficiencies. */
  rates(plan: SlotPlan): Float64Array {
    const rates = new Float64Array(this.users);
    for (let link = 0; link < plan.holder.length; link++) {
      const user = plan.holder[link];
      if (user !== NONE) rates[user] += this.efficiency(this.sinr(plan, user, link % this.subchannels));
    }
    return rates;
  }

  totalUtilityGain(rates: Float64Array): number {
    return rates.reduce((sum, rate, user) => sum + this.utilityGain(user, rate), 0);
  }

  toAction({ centre, powerW, holder }: SlotPlan): DirectionAction {
    const subchannels = new Uint8Array(this.users * this.subchannels);
    holder.forEach((user, link) => {
      if (user !== NONE) subchannels[user * this.subchannels + (link % this.subchannels)] = 1;
    });
    return { centre: centre.slice(), subchannels, powerW: powerW.slice() };
  }
}
