// The utility that a set of beam directions will give, estimated before any subchannel is assigned.
//
// A beam's users take their full number of subchannels in order of strength, as Algorithm 2 gives them.
// Which ones is not known yet, so each other beam interferes in proportion to its load, its share in use:
// rate = subchannels held × efficiency(signal / (1 + Σ over other beams of load × power × gain)).
import { NONE } from "../../../env/core/none.js";
import { shannonEfficiency } from "../../../env/physics/link.js";
import type { Slot } from "./slot.js";

/** A beam reaches a user who hears at least this share of its peak: the Bessel pattern's main lobe. */
const REACH_SHARE = 1e-3;

export class UtilityEstimator {
  /** [users] subchannels held, noise plus expected interference, rate and its utility gain. Set by `evaluate`. */
  readonly share: Float64Array;
  readonly disturbance: Float64Array;
  readonly rate: Float64Array;
  readonly utility: Float64Array;
  /** [beams] the share of subchannels in use. */
  readonly load: Float64Array;
  /** [users] what each hears of its own beam, times that beam's load. */
  readonly ownLeak: Float64Array;
  /** [users] the factor on each one's strength, when a beam's users are ranked. */
  protected readonly rankWeight: Float64Array;
  /** The `estimate` of an aim that wins no user. */
  protected readonly idleEstimate: number = 0;
  /** [beams, places] each beam's first users, in order, and [beams] how many it has. */
  private readonly ranked: Int32Array;
  private readonly counts: Int32Array;
  private readonly places: number;
  /** For each satellite and candidate, where its users start in `reached`. */
  private readonly reachStart: Int32Array;
  private readonly reached: number[] = [];

  constructor(protected readonly slot: Slot) {
    const { users, beams, env } = slot;
    [this.share, this.disturbance, this.rate, this.utility, this.ownLeak] = Array.from(
      { length: 5 },
      () => new Float64Array(users),
    );
    this.rankWeight = new Float64Array(users).fill(1);
    this.load = new Float64Array(beams);
    this.places = Math.ceil(slot.subchannels / slot.maxPerUser);
    this.ranked = new Int32Array(beams * this.places);
    this.counts = new Int32Array(beams);
    this.reachStart = new Int32Array(env.facts.satellites * env.facts.candidates.length + 1);
  }

  /** Finds the users that each aim reaches. Call it once a slot, before `estimate`. */
  survey(): void {
    const { channel, users, env } = this.slot;
    const { snrPerW, peakSnrPerW } = channel;
    let [aim, count] = [0, 0];
    for (let satellite = 0; satellite < env.facts.satellites; satellite++) {
      for (let centre = 0; centre < env.facts.candidates.length; centre++) {
        const row = channel.row(satellite, centre);
        let [nearest, nearestSnr] = [NONE, 0];
        for (let user = 0; user < users; user++) {
          const snr = snrPerW[row + user];
          if (snr > REACH_SHARE * peakSnrPerW[satellite * users + user]) this.reached[count++] = user;
          else if (snr > nearestSnr) [nearest, nearestSnr] = [user, snr];
        }
        // Beams may be far narrower than the gaps between candidates, and then side lobes are all there is.
        if (count === this.reachStart[aim] && nearest !== NONE) this.reached[count++] = nearest;
        this.reachStart[++aim] = count;
      }
    }
  }

  /** The total utility gain of these directions. It aims the slot at them. */
  evaluate(centre: Int32Array, powerW: Float64Array): number {
    const { slot, share, disturbance, rate, utility, load } = this;
    const { users, beamOf, ownSnrPerW, channel } = slot;
    const { snrPerW } = channel;
    slot.aim(centre);
    this.shareSubchannels(powerW);
    disturbance.fill(1);
    for (let beam = 0; beam < slot.beams; beam++) {
      if (load[beam] === 0) continue;
      const leakW = load[beam] * powerW[beam];
      for (let user = 0, at = slot.rows[beam]; user < users; user++, at++)
        disturbance[user] += leakW * snrPerW[at];
    }
    let total = 0;
    for (let user = 0; user < users; user++) {
      const beam = beamOf[user];
      const signal = beam === NONE ? 0 : powerW[beam] * ownSnrPerW[user];
      this.ownLeak[user] = beam === NONE ? 0 : load[beam] * signal;
      disturbance[user] = Math.max(1, disturbance[user] - this.ownLeak[user]);
      rate[user] = share[user] === 0 ? 0 : share[user] * this.meanEfficiency(user, signal, powerW);
      utility[user] = rate[user] === 0 ? 0 : slot.utilityGain(user, rate[user]);
      total += utility[user];
    }
    return total;
  }

  /** What one more beam adds to the directions last evaluated: its users' gain − their old − others' loss. */
  estimate(satellite: number, centre: number, powerW: number): number {
    const { slot, reached, share, disturbance, utility } = this;
    const { channel, ownSnrPerW, maxPerUser, subchannels } = slot;
    const { snrPerW, visible } = channel;
    const aim = satellite * slot.env.facts.candidates.length + centre;
    const [row, seen] = [aim * slot.users, satellite * slot.users];
    const [first, end] = [this.reachStart[aim], this.reachStart[aim + 1]];
    let [won, gain, lost, harm] = [0, 0, 0, 0];
    for (let at = first; at < end; at++) {
      const user = reached[at];
      if (!(snrPerW[row + user] > ownSnrPerW[user] && visible[seen + user])) continue;
      const efficiency = this.efficiency(
        powerW * snrPerW[row + user],
        disturbance[user] + this.ownLeak[user],
      );
      won++;
      gain += slot.utilityGain(user, maxPerUser * efficiency);
      lost += utility[user];
    }
    const load = Math.min(1, (won * maxPerUser) / subchannels);
    for (let at = first; at < end && won > 0; at++) {
      const user = reached[at];
      if (utility[user] === 0 || (snrPerW[row + user] > ownSnrPerW[user] && visible[seen + user])) continue;
      const fall = share[user] * shannonEfficiency((load * powerW * snrPerW[row + user]) / disturbance[user]);
      harm += utility[user] * Math.min(1, fall / this.rate[user]);
    }
    if (won === 0) return this.idleEstimate;
    return gain * Math.min(1, subchannels / (won * maxPerUser)) - lost - harm;
  }

  /** Of the centres not in `taken` whose `estimate` is over `bar`, the best `count`, the best first. */
  shortlist(satellite: number, taken: Int32Array, powerW: number, count: number, bar: number): number[] {
    const best: { centre: number; value: number }[] = [];
    for (let centre = 0, least = bar; centre < this.slot.env.facts.candidates.length; centre++) {
      const value = this.estimate(satellite, centre, powerW);
      if (value <= least || taken.includes(centre)) continue;
      let place = Math.min(best.length, count - 1);
      for (; place > 0 && best[place - 1].value < value; place--) best[place] = best[place - 1];
      best[place] = { centre, value };
      if (best.length === count) least = best[count - 1].value;
    }
    return best.map(({ centre }) => centre);
  }

  /** Over a served user's subchannels, once its `disturbance` is set. */
  protected meanEfficiency(user: number, signal: number, _powerW: Float64Array): number {
    return this.efficiency(signal, this.disturbance[user]);
  }

  /** A link that only interference holds under the floor keeps some value, as negotiation may clear it. */
  protected efficiency(signal: number, disturbance: number): number {
    const { minSinr } = this.slot.env.facts;
    const sinr = signal / disturbance;
    if (sinr >= minSinr) return this.slot.efficiency(sinr);
    return signal < minSinr ? 0 : (this.slot.efficiency(minSinr) * sinr) / minSinr;
  }

  private shareSubchannels(powerW: Float64Array): void {
    const { slot, ranked, counts, places, share, load, rankWeight } = this;
    const { beamOf, ownSnrPerW, maxPerUser, subchannels } = slot;
    const { minSinr } = slot.env.facts;
    counts.fill(0);
    share.fill(0);
    for (let user = 0; user < slot.users; user++) {
      const beam = beamOf[user];
      if (beam === NONE || powerW[beam] * ownSnrPerW[user] < minSinr) continue;
      const first = beam * places;
      let place = counts[beam];
      if (place < places) counts[beam]++;
      for (const claim = rankWeight[user] * ownSnrPerW[user]; place > 0; place--) {
        const rival = ranked[first + place - 1];
        if (rankWeight[rival] * ownSnrPerW[rival] >= claim) break;
        if (place < places) ranked[first + place] = rival;
      }
      if (place < places) ranked[first + place] = user;
    }
    for (let beam = 0; beam < slot.beams; beam++) {
      for (let place = 0; place < counts[beam]; place++) {
        share[ranked[beam * places + place]] = Math.min(maxPerUser, subchannels - place * maxPerUser);
      }
      load[beam] = Math.min(1, (counts[beam] * maxPerUser) / subchannels);
    }
  }
}
