// The changes that every planner is made of. Each is chosen by marginal values, and kept only if the value rises.
import { NONE } from "../../../env/core/none.js";
import {
  AIM_SIZE,
  type Allocation,
  cosBetween,
  LEAST_DISTURBANCE,
  TYPICAL_DISTURBANCE,
} from "./allocation.js";

/** A terminal's relative gain under which a rival is left out of the estimates. */
const DEAF_GAIN = 0.003;

export class Moves {
  /** A change must bring this much. */
  leastRise = 0;
  /** [cells, channels] the value that a grant loses for each unit of disturbance. */
  private readonly fragility: Float64Array;
  /** [cells, channels] what a unit of a grant's share earns, less what it costs the others. */
  private readonly worth: Float64Array;
  /** To the cell at hand, from its satellite and from a rival. */
  private readonly aim = new Float64Array(AIM_SIZE);
  private readonly path = new Float64Array(AIM_SIZE);
  /** [channels] from `listen`. */
  private readonly rivalsHeard: Float64Array;
  private readonly rivalsHarm: Float64Array;
  /** [channels] the best change that `weigh` found on each: its rise, its dwell, and whose dwell gives way. */
  private readonly rises: Float64Array;
  private readonly shares: Float64Array;
  private readonly victims: Int32Array;
  private readonly taken: Float64Array;

  constructor(private readonly allocation: Allocation) {
    this.fragility = new Float64Array(allocation.share.length);
    this.worth = new Float64Array(allocation.share.length);
    this.rivalsHeard = new Float64Array(allocation.channels);
    this.rivalsHarm = new Float64Array(allocation.channels);
    this.rises = new Float64Array(allocation.channels);
    this.shares = new Float64Array(allocation.channels);
    this.taken = new Float64Array(allocation.channels);
    this.victims = new Int32Array(allocation.channels);
  }

  /** Shortens the seat's dwells on cells that have more than they need. */
  trim(seat: number): void {
    const { allocation } = this;
    const { channels } = allocation;
    for (let pool = seat * channels; pool < (seat + 1) * channels; pool++) {
      const members = allocation.members[pool];
      for (let place = members.length - 1; place >= 0; place--) {
        const grant = members[place];
        const spare = -allocation.unmetMbps((grant / channels) | 0) / allocation.beamMbps[grant];
        if (!(spare >= allocation.leastShare / 2)) continue;
        const left = allocation.share[grant] - spare;
        allocation.change(grant, allocation.linkOf[grant], Math.max(0, left));
      }
    }
  }

  /** Gives the cell more of the link's satellite for as long as that pays. Gives the rise in value. */
  grow(link: number, mayEvict: boolean): number {
    const { allocation, rises } = this;
    const { channels } = allocation;
    const cell = (link / allocation.links) | 0;
    allocation.writeAim(allocation.seatOf[link], cell, this.aim, 0);
    this.listen(allocation.seatOf[link], cell);
    for (let channel = 0; channel < channels; channel++) this.weigh(cell, channel, link, mayEvict);
    const least = this.leastRise;
    let total = 0;
    while (allocation.wantedMbps[cell] > least) {
      let channel = 0;
      for (let other = 1; other < channels; other++) if (rises[other] > rises[channel]) channel = other;
      // The cell now needs less than when this channel was weighed.
      if (total > 0 && rises[channel] > least) this.weigh(cell, channel, link, mayEvict);
      if (!(rises[channel] > least)) break;
      rises[channel] = 0;
      const mark = allocation.mark();
      const rise = this.take(cell * channels + channel, link, channel);
      if (rise < least / 2) {
        allocation.undo(mark);
        break;
      }
      total += rise;
      if (allocation.alpha > 0) break;
    }
    return total;
  }

  /** The least that a whole beam of the seat now earns: 0 if it has one to spare. */
  priceOf(seat: number): number {
    const { allocation } = this;
    const { channels } = allocation;
    const isFull =
      allocation.hasBudgets && allocation.spareBeams(seat) < 0.1 * Math.min(1, allocation.beamsOf(seat) / 8);
    let least = Infinity;
    for (let pool = seat * channels; pool < (seat + 1) * channels; pool++) {
      if (!isFull && allocation.beamsUsed[pool] < allocation.payload.poolBeams[pool % channels] - 0.1)
        return 0;
      this.appraise(pool);
      for (const grant of allocation.members[pool])
        least = Math.min(least, this.worth[grant] / allocation.costOf(allocation.linkOf[grant]));
    }
    return least;
  }

  /** Sums on each channel what the cell would hear of the seat's rivals, and takes the harm to them to be as strong. */
  private listen(seat: number, cell: number): void {
    const { allocation, path, rivalsHeard, rivalsHarm } = this;
    const { channels } = allocation;
    for (let channel = 0; channel < channels; channel++) rivalsHeard[channel] = rivalsHarm[channel] = 0;
    for (const rival of allocation.rivals[seat]) {
      allocation.writeAim(rival, cell, path, 0);
      const terminalGain = allocation.radio.terminal.gain(cosBetween(path, 0, this.aim, 0));
      if (terminalGain < DEAF_GAIN) continue;
      for (let channel = 0; channel < channels; channel++) {
        this.appraise(rival * channels + channel);
        const members = allocation.members[rival * channels + channel];
        for (let place = 0; place < members.length; place++) {
          const other = members[place];
          const gain = terminalGain * allocation.gainBetween(path, 0, other);
          rivalsHeard[channel] += gain * allocation.share[other];
          rivalsHarm[channel] += gain * this.fragility[other];
        }
      }
    }
  }

  private take(grant: number, link: number, channel: number): number {
    const { allocation } = this;
    const victim = this.victims[channel];
    const share = this.shares[channel];
    const pool = allocation.seatOf[link] * allocation.channels + channel;
    let rise = 0;
    if (victim !== NONE) {
      const left = allocation.share[victim] - this.taken[channel];
      rise += allocation.change(victim, allocation.linkOf[victim], left >= allocation.leastShare ? left : 0);
    }
    const dwell = allocation.share[grant] + Math.min(share, allocation.roomFor(pool, link));
    return dwell > 0 ? rise + allocation.change(grant, link, Math.min(1, dwell)) : -Infinity;
  }

  /** How fast Shannon's rate falls as the others' relative power rises. It stands for the MODCODs' steps too. */
  private steepness(snr: number, disturbance: number): number {
    return (this.allocation.radio.channelMhz * Math.LOG2E * snr * snr) / (disturbance * (disturbance + snr));
  }

  private appraise(pool: number): void {
    const { allocation, fragility, worth } = this;
    if (allocation.isChanged[pool] === 0) return;
    allocation.isChanged[pool] = 0;
    const { aims, linkOf, channels } = allocation;
    const members = allocation.members[pool];
    for (let place = 0; place < members.length; place++) {
      const grant = members[place];
      const slope = allocation.slope[(grant / channels) | 0];
      const snr = allocation.observation.linkSnr[linkOf[grant]];
      fragility[grant] = slope * allocation.share[grant] * this.steepness(snr, allocation.disturbance[grant]);
      worth[grant] = slope * allocation.beamMbps[grant];
      for (let earlier = 0; earlier < place; earlier++) {
        const other = members[earlier];
        const gain = allocation.gainBetween(aims, grant * AIM_SIZE, other);
        worth[grant] -= fragility[other] * gain;
        worth[other] -= fragility[grant] * gain;
      }
    }
  }

  /** Estimates what more dwell on one channel would bring, from free beams or from the grant that is worth least. */
  private weigh(cell: number, channel: number, link: number, mayEvict: boolean): void {
    const { allocation, aim, fragility, worth } = this;
    const grant = cell * allocation.channels + channel;
    const pool = allocation.seatOf[link] * allocation.channels + channel;
    const room = allocation.roomFor(pool, link);
    this.rises[channel] = 0;
    if (allocation.linkOf[grant] !== NONE && allocation.linkOf[grant] !== link) return;
    if (allocation.share[grant] > 1 - allocation.leastShare || (room === 0 && !mayEvict)) return;
    this.appraise(pool);
    const members = allocation.members[pool];
    const snr = allocation.observation.linkSnr[link];
    const slope = allocation.slope[cell];
    const ownFragility = slope * this.steepness(snr, TYPICAL_DISTURBANCE);
    let heard = this.rivalsHeard[channel];
    let harm = this.rivalsHarm[channel];
    let victim = NONE;
    let victimCost = Infinity;
    let victimGain = 0;
    // Where power is what runs out, a unit of the victim's dwell makes room for this much.
    let exchange = 1;
    const seat = allocation.seatOf[link];
    const isPowerFull =
      allocation.wattsLeft[seat] / allocation.wattsOf(link) <
      Math.min(allocation.roomIn(pool), allocation.beamsLeft[seat], 1);
    for (let place = 0; place < members.length; place++) {
      const other = members[place];
      if (other === grant) continue;
      const gain = allocation.gainBetween(aim, 0, other);
      heard += allocation.share[other] * gain;
      harm += fragility[other] * gain;
      const ratio = isPowerFull ? allocation.wattsOf(allocation.linkOf[other]) / allocation.wattsOf(link) : 1;
      const cost = worth[other] / ratio - (fragility[other] + ownFragility) * gain;
      if (cost >= victimCost) continue;
      victim = other;
      victimCost = cost;
      victimGain = gain;
      exchange = ratio;
    }
    const beamMbps = allocation.rateOf(link, LEAST_DISTURBANCE + snr * heard);
    const most = Math.min(1 - allocation.share[grant], allocation.wantedMbps[cell] / beamMbps);
    const free = room >= Math.min(most, allocation.leastShare) ? Math.min(most, room) : 0;
    this.propose(channel, free * (slope * beamMbps - harm), NONE, free);
    if (!mayEvict || victim === NONE) return;
    // With beams to spare, a grant may still be worth replacing for the interference that it brings.
    const taken = Math.min(
      (most > free + allocation.leastShare ? most - free : most) / exchange,
      allocation.share[victim],
    );
    const beamRoom = isPowerFull ? Math.min(allocation.roomIn(pool), allocation.beamsLeft[seat]) + taken : 1;
    const share = Math.min(most, free + taken * exchange, beamRoom);
    const clearMbps = allocation.rateOf(link, LEAST_DISTURBANCE + snr * (heard - taken * victimGain));
    const loss =
      taken * (worth[victim] - (share * fragility[victim] * victimGain) / allocation.share[victim]);
    this.propose(channel, share * (slope * clearMbps - harm) - loss, victim, share, taken);
  }

  private propose(channel: number, rise: number, victim: number, share: number, taken = 0): void {
    if (!(rise > this.rises[channel] && share > 0)) return;
    this.rises[channel] = rise;
    this.victims[channel] = victim;
    this.shares[channel] = share;
    this.taken[channel] = taken;
  }
}
