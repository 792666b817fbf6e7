// Annealing of a slot's plan on its exact utility. The graph aims beams before it knows their subchannels and powers,
// so it cannot put one beam's null on another's user; these moves can.
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import { distanceKm, vectorAt } from "../../../env/physics/geometry.js";
import { optimisePower } from "./power.js";
import type { Slot, SlotPlan } from "./slot.js";

/** Of `decoder-only` and `gnn` alike, in a slot. */
export const MOVES = 800;
// Tuned on validation seeds.
/** A share of the slot's utility. It falls evenly to 0. */
const FIRST_TEMPERATURE = 0.005;
const SHARES = { switchOff: 0.03, keepCentre: 0.25, keepPower: 0.5 };
/** A centre is tried if some user hears this share of the peak there. */
const LEAST_GAIN_SHARE = 0.2;
/** In bit/s/Hz: users' slopes are taken over a full share of subchannels at this. */
const TYPICAL_EFFICIENCY = 4;

export class PlanAnnealer {
  /** [users] the utility of one more bit/s/Hz. */
  private readonly slope: Float64Array;
  private readonly rates: Float64Array;
  private readonly held: Int32Array;
  /** [beams, users] what each hears of a beam, over the noise. */
  private readonly heard: Float64Array;
  /** The beams that are aimed. */
  private aimed: number[] = [];
  /** [subchannels, members] scratch. */
  private readonly gains: Float64Array;

  constructor(private readonly slot: Slot) {
    this.slope = new Float64Array(slot.users);
    this.rates = new Float64Array(slot.users);
    this.held = new Int32Array(slot.users);
    this.heard = new Float64Array(slot.beams * slot.users);
    this.gains = new Float64Array(slot.subchannels * slot.users);
  }

  /** Gives a plan no worse than `start`, with the slot aimed at it. */
  improve(start: SlotPlan, moves: number, seed: number): SlotPlan {
    const { slot } = this;
    const random = new Random(seed, "anneal-plan");
    const useful = this.usefulCentres();
    this.aim(start);
    let [plan, utility] = [start, this.utilityOf(start)];
    let best = { plan, utility };
    for (let user = 0; user < slot.users; user++)
      this.slope[user] =
        slot.utilityGain(user, slot.maxPerUser * TYPICAL_EFFICIENCY) / (slot.maxPerUser * TYPICAL_EFFICIENCY);
    const hottest = FIRST_TEMPERATURE * utility;
    for (let move = 0; move < moves; move++) {
      const tried = this.neighbour(plan, useful, random);
      if (!tried) continue;
      const value = this.utilityOf(tried);
      if (value < utility + hottest * (1 - move / moves) * Math.log(1 - random.next())) continue;
      [plan, utility] = [tried, value];
      if (utility > best.utility) best = { plan, utility };
    }
    slot.aim(best.plan.centre);
    slot.dropWeakLinks(best.plan);
    optimisePower(slot, best.plan);
    return best.plan;
  }

  /** [satellites] the centres at which some user would hear a beam well. */
  private usefulCentres(): number[][] {
    const { channel, users, env } = this.slot;
    return Array.from({ length: env.facts.satellites }, (_, satellite) =>
      [...env.facts.candidates.keys()].filter((centre) => {
        const row = channel.row(satellite, centre);
        for (let user = 0, link = satellite * users; user < users; user++, link++)
          if (
            channel.visible[link] &&
            channel.snrPerW[row + user] > LEAST_GAIN_SHARE * channel.peakSnrPerW[link]
          )
            return true;
        return false;
      }),
    );
  }

  /** One beam is switched off, aimed anew or given another power. It, and any beam that lost a user, choose links afresh. */
  private neighbour(from: SlotPlan, useful: number[][], random: Random): SlotPlan | undefined {
    const { slot } = this;
    const { satelliteOf, subchannels, beamOf, beams } = slot;
    const { maxBeamPowerW, maxPowerW } = slot.env.scenario.satellites;
    const beam = random.integer(beams);
    const centres = useful[satelliteOf[beam]];
    if (centres.length === 0) return undefined;
    const plan = { centre: from.centre.slice(), powerW: from.powerW.slice(), holder: from.holder.slice() };
    const [kind, isOn] = [random.next(), plan.centre[beam] !== NONE];
    const changed = [beam];
    if (isOn && kind < SHARES.switchOff) plan.centre[beam] = NONE;
    else if (!isOn || kind > SHARES.switchOff + SHARES.keepCentre) {
      const centre = this.drawCentre(centres, plan.centre[beam], random);
      const other = plan.centre.indexOf(centre);
      if (other !== NONE && other !== beam) {
        if (satelliteOf[other] === satelliteOf[beam]) return undefined;
        plan.centre[other] = plan.centre[beam];
        changed.push(other);
      }
      plan.centre[beam] = centre;
    }
    let [spareW, sumW, lit] = [maxPowerW, 0, 0];
    for (let other = 0; other < beams; other++) {
      if (plan.centre[other] === NONE) plan.powerW[other] = 0;
      else if (other !== beam && satelliteOf[other] === satelliteOf[beam]) spareW -= plan.powerW[other];
      sumW += plan.powerW[other];
      lit += Number(plan.powerW[other] > 0);
    }
    const wantedW =
      (plan.powerW[beam] || sumW / lit || maxBeamPowerW) *
      (random.next() < SHARES.keepPower ? 1 : Math.exp(random.normal()));
    if (plan.centre[beam] !== NONE) plan.powerW[beam] = Math.max(0, Math.min(wantedW, maxBeamPowerW, spareW));
    this.aim(plan);
    for (let link = 0; link < plan.holder.length; link++) {
      const [user, own] = [plan.holder[link], Math.floor(link / subchannels)];
      if (user === NONE || (beamOf[user] === own && !changed.includes(own))) continue;
      plan.holder[link] = NONE;
      if (!changed.includes(own)) changed.push(own);
    }
    for (const own of changed) if (plan.centre[own] !== NONE) this.fill(plan, own);
    for (const own of this.aimed) {
      if (plan.holder.subarray(own * subchannels, (own + 1) * subchannels).some((user) => user !== NONE))
        continue;
      plan.centre[own] = NONE;
      plan.powerW[own] = 0;
    }
    return plan;
  }

  /** The nearest to `home` of some drawn centres, from one to half as many as there are. */
  private drawCentre(centres: number[], home: number, random: Random): number {
    const { candidateKm } = this.slot.channel;
    const apartKm = (centre: number): number =>
      centre === home ? Infinity : distanceKm(vectorAt(candidateKm, centre), vectorAt(candidateKm, home));
    let best = random.pick(centres);
    for (let draws = home === NONE ? 0 : random.integer(Math.ceil(centres.length / 2)); draws > 0; draws--) {
      const other = random.pick(centres);
      if (apartKm(other) < apartKm(best)) best = other;
    }
    return best;
  }

  private aim({ centre, powerW }: SlotPlan): void {
    const { slot, heard } = this;
    const { snrPerW } = slot.channel;
    slot.aim(centre);
    this.aimed = [];
    for (let beam = 0; beam < slot.beams; beam++) {
      if (centre[beam] === NONE) continue;
      this.aimed.push(beam);
      for (let user = 0, row = slot.rows[beam]; user < slot.users; user++)
        heard[beam * slot.users + user] = powerW[beam] * snrPerW[row + user];
    }
  }

  /** Noise and interference at a user of `own`. */
  private disturbance(holder: Int32Array, own: number, user: number, subchannel: number): number {
    const { aimed, heard } = this;
    const { users, subchannels } = this.slot;
    let total = 1;
    for (let at = 0; at < aimed.length; at++) {
      const beam = aimed[at];
      if (beam !== own && holder[beam * subchannels + subchannel] !== NONE)
        total += heard[beam * users + user];
    }
    return total;
  }

  /** Gives a beam's subchannels out, the greatest first of slope × efficiency − the other beams' loss. */
  private fill({ holder }: SlotPlan, beam: number): void {
    const { slot, heard, slope, gains, held } = this;
    const { users, subchannels, beamOf, maxPerUser } = slot;
    holder.fill(NONE, beam * subchannels, (beam + 1) * subchannels);
    const members: number[] = [];
    for (let user = 0; user < users; user++) if (beamOf[user] === beam) members.push(user);
    const count = members.length;
    for (let subchannel = 0; subchannel < subchannels && count > 0; subchannel++) {
      let harm = 0;
      for (const other of this.aimed) {
        const user = holder[other * subchannels + subchannel];
        if (user === NONE) continue;
        const [signal, before] = [
          heard[other * users + user],
          this.disturbance(holder, other, user, subchannel),
        ];
        harm +=
          slope[user] *
          (slot.efficiency(signal / before) -
            slot.efficiency(signal / (before + heard[beam * users + user])));
      }
      for (let at = 0; at < count; at++) {
        const user = members[at];
        const sinr = heard[beam * users + user] / this.disturbance(holder, beam, user, subchannel);
        gains[subchannel * count + at] = slope[user] * slot.efficiency(sinr) - harm;
      }
    }
    held.fill(0, 0, count);
    for (;;) {
      let [best, most] = [NONE, 0];
      for (let at = 0; at < subchannels * count; at++) {
        if (gains[at] <= most) continue;
        best = at;
        most = gains[at];
      }
      if (best === NONE) return;
      const [subchannel, member] = [Math.floor(best / count), best % count];
      holder[beam * subchannels + subchannel] = members[member];
      gains.fill(0, subchannel * count, (subchannel + 1) * count);
      if (++held[member] < maxPerUser) continue;
      for (let at = member; at < subchannels * count; at += count) gains[at] = 0;
    }
  }

  private utilityOf({ holder }: SlotPlan): number {
    const { slot, rates, heard } = this;
    rates.fill(0);
    for (const beam of this.aimed) {
      for (let subchannel = 0; subchannel < slot.subchannels; subchannel++) {
        const user = holder[beam * slot.subchannels + subchannel];
        if (user !== NONE)
          rates[user] += slot.efficiency(
            heard[beam * slot.users + user] / this.disturbance(holder, beam, user, subchannel),
          );
      }
    }
    return slot.totalUtilityGain(rates);
  }
}
