// The changes that every planner is made of. Each is chosen by marginal values, and kept only if the value rises.
import { NONE } from "../../../env/core/none.js";
import {
  AIM_SIZE,
  type Allocation,
  cosBetween,
  LEAST_DISTURBANCE,
  TYPICAL_DISTURBANCE,
} from "./allocation.js";
import { Appraisals, FRAGILITY, ROW_SIZE, SHARE, steepness, WATTS, WORTH } from "./appraisals.js";

/** A terminal's relative gain under which a rival is left out of the estimates. */
const DEAF_GAIN = 0.003;

export class Moves {
  /** A change must bring this much. */
  leastRise = 0;
  private readonly appraisals: Appraisals;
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
    this.appraisals = new Appraisals(allocation);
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
    this.weigh(cell, 0, channels, link, mayEvict);
    const least = this.leastRise;
    let total = 0;
    while (allocation.wantedMbps[cell] > least) {
      let channel = 0;
      for (let other = 1; other < channels; other++) if (rises[other] > rises[channel]) channel = other;
      // The cell now needs less than when this channel was weighed.
      if (total > 0 && rises[channel] > least) this.weigh(cell, channel, channel + 1, link, mayEvict);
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
      const rows = this.appraisals.of(pool);
      const members = allocation.members[pool];
      for (let place = 0; place < members.length; place++)
        least = Math.min(
          least,
          rows[place * ROW_SIZE + WORTH] / allocation.costOf(allocation.linkOf[members[place]]),
        );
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
        const rows = this.appraisals.of(rival * channels + channel);
        const end = allocation.members[rival * channels + channel].length * ROW_SIZE;
        for (let at = 0; at < end; at += ROW_SIZE) {
          const gain = terminalGain * allocation.beamGain(path, 0, rows, at);
          rivalsHeard[channel] += gain * rows[at + SHARE];
          rivalsHarm[channel] += gain * rows[at + FRAGILITY];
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

  /** Estimates what more dwell on each of some channels would bring, from free beams or from the grant that is worth least. */
  private weigh(cell: number, first: number, end: number, link: number, mayEvict: boolean): void {
    const { allocation, aim } = this;
    const { channels, leastShare } = allocation;
    const seat = allocation.seatOf[link];
    const budget = allocation.budgetFor(link);
    const snr = allocation.observation.linkSnr[link];
    const slope = allocation.slope[cell];
    const wantedMbps = allocation.wantedMbps[cell];
    const ownFragility = slope * steepness(allocation.radio.channelMhz, snr, TYPICAL_DISTURBANCE);
    const watts = allocation.wattsOf(link);
    const beamsLeft = allocation.beamsLeft[seat];
    const poweredBeams = allocation.wattsLeft[seat] / watts;
    for (let channel = first; channel < end; channel++) {
      const grant = cell * channels + channel;
      const pool = seat * channels + channel;
      const freeBeams = allocation.roomIn(pool);
      const room = Math.min(freeBeams, budget);
      this.rises[channel] = 0;
      if (allocation.linkOf[grant] !== NONE && allocation.linkOf[grant] !== link) continue;
      if (allocation.share[grant] > 1 - leastShare || (room === 0 && !mayEvict)) continue;
      const rows = this.appraisals.of(pool);
      const members = allocation.members[pool];
      const isPowerFull = poweredBeams < Math.min(freeBeams, beamsLeft, 1);
      let heard = this.rivalsHeard[channel];
      let harm = this.rivalsHarm[channel];
      let victim = NONE;
      let victimCost = Infinity;
      let victimGain = 0;
      // Where power is what runs out, a unit of the victim's dwell makes room for this much.
      let exchange = 1;
      for (let place = 0; place < members.length; place++) {
        if (members[place] === grant) continue;
        const at = place * ROW_SIZE;
        const gain = allocation.beamGain(aim, 0, rows, at);
        heard += rows[at + SHARE] * gain;
        harm += rows[at + FRAGILITY] * gain;
        const ratio = isPowerFull ? rows[at + WATTS] / watts : 1;
        const cost = rows[at + WORTH] / ratio - (rows[at + FRAGILITY] + ownFragility) * gain;
        if (cost >= victimCost) continue;
        victim = place;
        victimCost = cost;
        victimGain = gain;
        exchange = ratio;
      }
      const beamMbps = allocation.rateOf(link, LEAST_DISTURBANCE + snr * heard);
      const most = Math.min(1 - allocation.share[grant], wantedMbps / beamMbps);
      const free = room >= Math.min(most, leastShare) ? Math.min(most, room) : 0;
      this.propose(channel, free * (slope * beamMbps - harm), NONE, free, 0);
      if (!mayEvict || victim === NONE) continue;
      const at = victim * ROW_SIZE;
      // With beams to spare, a grant may still be worth replacing for the interference that it brings.
      const taken = Math.min((most > free + leastShare ? most - free : most) / exchange, rows[at + SHARE]);
      const beamRoom = isPowerFull ? Math.min(freeBeams, beamsLeft) + taken : 1;
      const share = Math.min(most, free + taken * exchange, beamRoom);
      const clearMbps = allocation.rateOf(link, LEAST_DISTURBANCE + snr * (heard - taken * victimGain));
      const loss =
        taken * (rows[at + WORTH] - (share * rows[at + FRAGILITY] * victimGain) / rows[at + SHARE]);
      this.propose(channel, share * (slope * clearMbps - harm) - loss, members[victim], share, taken);
    }
  }

  private propose(channel: number, rise: number, victim: number, share: number, taken: number): void {
    if (!(rise > this.rises[channel] && share > 0)) return;
    this.rises[channel] = rise;
    this.victims[channel] = victim;
    this.shares[channel] = share;
    this.taken[channel] = taken;
  }
}
