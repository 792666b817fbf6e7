// The second kind of edge: a user to a subchannel of its beam.
import type { DirectionAction } from "../../../env/beam-direction/types.js";
import { NONE } from "../../../env/core/none.js";
import { featureList } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";
import type { Slot, SlotPlan } from "../solver/slot.js";
import { GAIN_NAMES, writeGain } from "./gains.js";

export const GRANT = featureList(
  ...GAIN_NAMES,
  "ownGain",
  "harm",
  "efficiency",
  "efficiencyKept",
  "gainKept",
  "interference",
  "held",
  "used",
  "demand",
  "crowding",
);
const KIND = 1;
/** How many of the free subchannels are candidates for each user: those on which it would gain most. */
const SHORTLIST = 2;

interface Grant {
  user: number;
  subchannel: number;
  efficiency: number;
  /** What the user gains, less what the subchannel's users in other beams lose. */
  gain: number;
}

export class SubchannelEdges {
  /** The action whose edges are marked as taught. */
  teacher: DirectionAction | undefined;
  /** [subchannels, users] noise and other beams' interference so far, over the noise. */
  private readonly disturbance: Float64Array;
  /** [beams, subchannels] */
  private readonly efficiency: Float64Array;
  /** [users] */
  private readonly rate: Float64Array;
  private readonly held: Int32Array;
  /** [beams] subchannels in use, and how many more each is likely to take. */
  private readonly used: Int32Array;
  private readonly wanted: Int32Array;
  /** [subchannels] for the beam in hand: what others would lose, and who would lose most. */
  private readonly harm: Float64Array;
  private readonly victim: Int32Array;

  constructor(private readonly slot: Slot) {
    const { users, beams, subchannels } = slot;
    this.disturbance = new Float64Array(subchannels * users);
    this.efficiency = new Float64Array(beams * subchannels);
    this.rate = new Float64Array(users);
    this.held = new Int32Array(users);
    this.used = new Int32Array(beams);
    this.wanted = new Int32Array(beams);
    this.harm = new Float64Array(subchannels);
    this.victim = new Int32Array(subchannels);
  }

  /** Fills `plan.holder`. Beams take turns to add one edge, until each has stopped. */
  generate(plan: SlotPlan, generator: EdgeGenerator): void {
    const { slot } = this;
    const members = slot.members();
    this.clear(plan);
    this.wanted.set(members.map(({ length }) => Math.min(slot.subchannels, length * slot.maxPerUser)));
    while (this.wanted.some((count) => count > 0)) {
      for (let beam = 0; beam < slot.beams; beam++) {
        if (this.wanted[beam] > 0) this.extend(plan, beam, members[beam], generator);
      }
    }
    slot.dropWeakLinks(plan);
  }

  /** Decides each beam's edges anew in turn, now that the others' interference and the powers are known. */
  revise(plan: SlotPlan, generator: EdgeGenerator): void {
    const { slot } = this;
    const { subchannels } = slot;
    const before = plan.holder.slice();
    this.clear(plan);
    before.forEach((user, link) => {
      if (user !== NONE) this.setHolder(plan, Math.floor(link / subchannels), link % subchannels, user);
    });
    slot.members().forEach((members, beam) => {
      for (let subchannel = 0; subchannel < subchannels; subchannel++) {
        if (plan.holder[beam * subchannels + subchannel] !== NONE)
          this.setHolder(plan, beam, subchannel, NONE);
      }
      this.wanted[beam] = Math.min(subchannels, members.length * slot.maxPerUser);
      while (this.wanted[beam] > 0) this.extend(plan, beam, members, generator);
    });
    slot.dropWeakLinks(plan);
  }

  private clear(plan: SlotPlan): void {
    plan.holder.fill(NONE);
    this.disturbance.fill(1);
    for (const counts of [this.efficiency, this.rate, this.held, this.used]) counts.fill(0);
  }

  private extend(plan: SlotPlan, beam: number, members: number[], generator: EdgeGenerator): void {
    const grant = this.decide(plan, beam, members, generator);
    if (grant) this.setHolder(plan, beam, grant.subchannel, grant.user);
    this.wanted[beam] = grant ? this.wanted[beam] - 1 : 0;
  }

  private decide(
    plan: SlotPlan,
    beam: number,
    members: number[],
    generator: EdgeGenerator,
  ): Grant | undefined {
    const { slot, harm, held } = this;
    this.weighHarm(plan, beam);
    const grants: Grant[] = [];
    for (const user of members) if (held[user] < slot.maxPerUser) this.addShortlist(plan, beam, user, grants);
    let [best, scale] = [-Infinity, Number.MIN_VALUE];
    for (const { gain, subchannel } of grants) {
      best = Math.max(best, gain);
      scale = Math.max(scale, gain + harm[subchannel]);
    }
    const taught = this.taughtGrant(grants, members);
    generator.begin(KIND, grants.length);
    const { features } = generator;
    for (const grant of grants) {
      const { user, subchannel, efficiency, gain } = grant;
      const victim = this.victim[subchannel];
      const at = generator.addCandidate(user, victim === NONE ? user : victim, grant === taught);
      writeGain(generator, at, gain, best, scale);
      const signal = slot.heard(plan, beam, user);
      const disturbance = this.disturbance[subchannel * slot.users + user];
      const later = slot.efficiency(signal / (disturbance + this.interferenceToCome(plan, user, subchannel)));
      features[at + GRANT.ownGain] = (gain + harm[subchannel]) / scale;
      features[at + GRANT.harm] = Math.min(2, harm[subchannel] / scale);
      features[at + GRANT.efficiency] = efficiency / 10;
      features[at + GRANT.efficiencyKept] = later / efficiency;
      features[at + GRANT.gainKept] = Math.max(
        -2,
        ((gain + harm[subchannel]) * (later / efficiency) - harm[subchannel]) / scale,
      );
      features[at + GRANT.interference] = Math.log(disturbance) / 5;
      features[at + GRANT.held] = held[user] / slot.maxPerUser;
      features[at + GRANT.used] = this.used[beam] / slot.subchannels;
      features[at + GRANT.demand] = this.wanted[beam] / (slot.subchannels - this.used[beam]);
      features[at + GRANT.crowding] = Math.log((members.length * slot.maxPerUser) / slot.subchannels) / 2;
    }
    const choice = generator.choose(true);
    return choice === STOP ? undefined : grants[choice];
  }

  /**
   * Subchannels are alike, so a teacher's action says only how many each user gets. This is the best grant to a user
   * that is still owed one; or to any, in a beam whose users the teacher does not serve.
   */
  private taughtGrant(grants: Grant[], members: number[]): Grant | undefined {
    const { teacher, held, slot } = this;
    if (!teacher) return undefined;
    const owed = (user: number): number =>
      teacher.subchannels
        .subarray(user * slot.subchannels, (user + 1) * slot.subchannels)
        .reduce((sum, one) => sum + one);
    const isServed = members.some((user) => owed(user) > 0);
    return grants
      .filter(({ user, gain }) => gain > 0 && (!isServed || held[user] < owed(user)))
      .sort((a, b) => b.gain - a.gain)[0];
  }

  private weighHarm(plan: SlotPlan, beam: number): void {
    const { slot, rate, disturbance, efficiency } = this;
    const { subchannels, users, beams } = slot;
    const { holder } = plan;
    for (let subchannel = 0; subchannel < subchannels; subchannel++) {
      if (holder[beam * subchannels + subchannel] !== NONE) continue;
      let [total, most, victim] = [0, 0, NONE];
      for (let other = 0, link = subchannel; other < beams; other++, link += subchannels) {
        const user = holder[link];
        if (user === NONE) continue;
        const sinr =
          slot.heard(plan, other, user) /
          (disturbance[subchannel * users + user] + slot.heard(plan, beam, user));
        const rest = Math.max(0, rate[user] - efficiency[link] + slot.efficiency(sinr));
        const loss = slot.utilityGain(user, rate[user]) - slot.utilityGain(user, rest);
        total += loss;
        if (loss > most) [most, victim] = [loss, user];
      }
      this.harm[subchannel] = total;
      this.victim[subchannel] = victim;
    }
  }

  private addShortlist(plan: SlotPlan, beam: number, user: number, grants: Grant[]): void {
    const { slot } = this;
    const [first, signal] = [grants.length, slot.heard(plan, beam, user)];
    const utility = slot.utilityGain(user, this.rate[user]);
    for (let subchannel = 0; subchannel < slot.subchannels; subchannel++) {
      if (plan.holder[beam * slot.subchannels + subchannel] !== NONE) continue;
      const efficiency = slot.efficiency(signal / this.disturbance[subchannel * slot.users + user]);
      if (efficiency === 0) continue;
      const gain = slot.utilityGain(user, this.rate[user] + efficiency) - utility - this.harm[subchannel];
      let place = grants.length;
      for (; place > first && grants[place - 1].gain < gain; place--) {
        if (place < first + SHORTLIST) grants[place] = grants[place - 1];
      }
      if (place < first + SHORTLIST) grants[place] = { user, subchannel, efficiency, gain };
    }
  }

  /** What a user can expect to hear on a subchannel from the beams that have yet to take it. */
  private interferenceToCome(plan: SlotPlan, user: number, subchannel: number): number {
    const { slot, wanted, used } = this;
    let total = 0;
    for (let beam = 0; beam < slot.beams; beam++) {
      if (wanted[beam] === 0 || beam === slot.beamOf[user]) continue;
      if (plan.holder[beam * slot.subchannels + subchannel] !== NONE) continue;
      total += (slot.heard(plan, beam, user) * wanted[beam]) / (slot.subchannels - used[beam]);
    }
    return total;
  }

  /** Gives a free subchannel to `taker`, or frees a held one if that is `NONE`. */
  private setHolder(plan: SlotPlan, beam: number, subchannel: number, taker: number): void {
    const { slot, disturbance, efficiency, rate } = this;
    const { subchannels, users, beamOf } = slot;
    const own = beam * subchannels + subchannel;
    const [change, changed] = taker === NONE ? [-1, plan.holder[own]] : [1, taker];
    rate[changed] = Math.max(0, rate[changed] - efficiency[own]);
    efficiency[own] = 0;
    plan.holder[own] = taker;
    this.held[changed] += change;
    this.used[beam] += change;
    for (let user = 0, at = subchannel * users; user < users; user++, at++) {
      if (beamOf[user] !== beam)
        disturbance[at] = Math.max(1, disturbance[at] + change * slot.heard(plan, beam, user));
    }
    for (let other = 0, link = subchannel; other < slot.beams; other++, link += subchannels) {
      const user = plan.holder[link];
      if (user === NONE) continue;
      const now = slot.efficiency(slot.heard(plan, other, user) / disturbance[subchannel * users + user]);
      rate[user] = Math.max(0, rate[user] + now - efficiency[link]);
      efficiency[link] = now;
    }
  }
}
