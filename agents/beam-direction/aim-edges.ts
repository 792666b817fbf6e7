// The first kind of edge: a beam to a candidate centre.
import { NONE } from "../../env/beam-direction/types.js";
import { shannonEfficiency } from "../../env/physics/link.js";
import { type EdgeGenerator, STOP } from "../gnn/task.js";
import { GAIN_FEATURES, writeGain } from "./gains.js";
import { Outlook } from "./outlook.js";
import type { Slot, SlotPlan } from "./slot.js";

export const AIM_FEATURES = GAIN_FEATURES + 15;
const KIND = 0;
/** The first pass aims the beams, and each later one may aim them anew. */
const PASSES = 5;
/** How many vacant centres each satellite is offered, in the first pass and in later ones. */
const FIRST_SHORTLIST = 8;
const LATER_SHORTLIST = 4;
/** The interference that a user is expected to hear once all beams are on, as a share of a beam's peak. */
const BACKGROUND_SHARE = 1e-3;

interface Aim {
  beam: number;
  /** [beams] the directions if this edge is added. */
  centre: Int32Array;
  gain: number;
  /** Of the users that the beam would serve: the strongest, and sums over them all. */
  strongest: number;
  served: number;
  worth: number;
  rate: number;
  logDisturbance: number;
  /** Users that would access the beam, served or not. */
  members: number;
  /** The worth that its interference would take from unserved users, if later beams turned to them. */
  spoiled: number;
  /** The mean share of subchannels in use, over all beams. */
  meanLoad: number;
}

export class AimEdges {
  private readonly outlook: Outlook;
  private readonly beamsEach: number;
  /** [users] all that each hears without the beam in hand, over the noise. */
  private readonly heardBefore: Float64Array;

  constructor(private readonly slot: Slot) {
    this.outlook = new Outlook(slot);
    this.beamsEach = slot.env.scenario.satellites.beams;
    this.heardBefore = new Float64Array(slot.users);
  }

  /** Fills `plan.centre`. On its turn a beam's edge is taken out, and one edge or none is added. */
  generate(plan: SlotPlan, generator: EdgeGenerator): void {
    const { beams } = this.slot;
    this.outlook.survey();
    this.outlook.favourNeed();
    for (let pass = 0, hasChanged = true; pass < PASSES && hasChanged; pass++) {
      const before = plan.centre.slice();
      for (let beam = 0; beam < beams; beam++) {
        if (before[beam] !== NONE) this.decide(plan, beam, generator, pass + beam / beams);
      }
      for (let added = 0; plan.centre.includes(NONE); added++) {
        const progress = pass === 0 ? added / beams : pass + 1;
        if (!this.decide(plan, NONE, generator, progress)) break;
      }
      hasChanged = before.some((centre, beam) => centre !== plan.centre[beam]);
    }
  }

  /** Takes `lifted` off its centre, unless it is `NONE`, and says whether an edge was then added. */
  private decide(plan: SlotPlan, lifted: number, generator: EdgeGenerator, progress: number): boolean {
    const { slot, outlook, beamsEach } = this;
    const { subchannels, satelliteOf, users } = slot;
    const home = lifted === NONE ? NONE : plan.centre[lifted];
    if (lifted !== NONE) plan.centre[lifted] = NONE;
    const base = outlook.evaluate(plan.centre, plan.powerW);
    const baseLoad = this.meanLoad();
    for (let user = 0; user < users; user++)
      this.heardBefore[user] = outlook.disturbance[user] + outlook.ownLeak[user];
    const offered = this.options(plan.centre, lifted, home, progress < 1 ? FIRST_SHORTLIST : LATER_SHORTLIST)
      .map(([beam, centre]) => this.measure(centre, plan, beam, base))
      .filter(({ served }) => served > 0);
    const best = Math.max(...offered.map(({ gain }) => gain));
    const scale = Math.max(Number.MIN_VALUE, best, ...offered.map(({ worth }) => worth));
    const youth = Math.max(0, 1 - progress);
    generator.begin(KIND, offered.length);
    const { features } = generator;
    for (const aim of offered) {
      const satellite = satelliteOf[aim.beam];
      let idle = 0;
      for (let beam = satellite * beamsEach; satelliteOf[beam] === satellite; beam++)
        if (aim.centre[beam] === NONE) idle++;
      const spoiled = Math.min(4, aim.spoiled / scale);
      let at = generator.offer(users + satellite, aim.strongest, aim.gain === best && best > 0);
      writeGain(features, at, aim.gain, best, scale);
      at += GAIN_FEATURES;
      features[at++] = aim.worth / scale;
      features[at++] = Math.min(2, (aim.worth - aim.gain) / scale);
      features[at++] = Math.min(1, (aim.served * slot.maxPerUser) / subchannels);
      features[at++] = Math.log(aim.members / aim.served);
      features[at++] = aim.rate / (10 * Math.min(subchannels, aim.served * slot.maxPerUser));
      features[at++] = aim.logDisturbance / (5 * aim.served);
      features[at++] = aim.meanLoad;
      features[at++] = (aim.meanLoad - baseLoad) * slot.beams;
      features[at++] = aim.beam === lifted && aim.centre[lifted] === home ? 1 : 0;
      features[at++] = aim.centre[aim.beam] !== home && aim.centre.includes(home) && home !== NONE ? 1 : 0;
      features[at++] = idle / beamsEach;
      features[at++] = spoiled;
      features[at++] = 2 * spoiled * youth;
      features[at++] = youth;
      features[at++] = progress / PASSES;
    }
    const choice = generator.choose(true);
    if (choice !== STOP) plan.centre = offered[choice].centre;
    return choice !== STOP;
  }

  /**
   * Each edge's beam, and the directions with it: a free beam of any satellite to `home` or to a promising
   * vacant centre, or an exchange of centres with a later satellite's beam.
   */
  private options(centre: Int32Array, lifted: number, home: number, count: number): [number, Int32Array][] {
    const { satelliteOf, equalPowerW, env } = this.slot;
    const options: [number, Int32Array][] = [];
    for (let satellite = 0; satellite < env.facts.satellites; satellite++) {
      const beam =
        satelliteOf[lifted] === satellite ? lifted : centre.indexOf(NONE, satellite * this.beamsEach);
      if (satelliteOf[beam] !== satellite) continue;
      const vacant = this.outlook.shortlist(satellite, centre, equalPowerW, count, -Infinity);
      for (const place of new Set(home === NONE ? vacant : [home, ...vacant]))
        options.push([beam, centre.with(beam, place)]);
    }
    centre.forEach((place, other) => {
      if (home === NONE || place === NONE || satelliteOf[other] <= satelliteOf[lifted]) return;
      options.push([lifted, centre.with(lifted, place).with(other, home)]);
    });
    return options;
  }

  private measure(centre: Int32Array, plan: SlotPlan, beam: number, base: number): Aim {
    const { slot, outlook } = this;
    const gain = outlook.evaluate(centre, plan.powerW) - base;
    const aim = {
      beam,
      centre,
      gain,
      strongest: NONE,
      served: 0,
      worth: 0,
      rate: 0,
      logDisturbance: 0,
      members: 0,
      spoiled: 0,
      meanLoad: this.meanLoad(),
    };
    for (let user = 0; user < slot.users; user++) {
      if (outlook.share[user] === 0) aim.spoiled += this.spoiledWorth(plan, beam, user);
      if (slot.beamOf[user] !== beam) continue;
      aim.members++;
      if (outlook.share[user] === 0) continue;
      if (aim.served++ === 0 || slot.ownSnrPerW[user] > slot.ownSnrPerW[aim.strongest]) aim.strongest = user;
      aim.worth += outlook.worth[user];
      aim.rate += outlook.rate[user];
      aim.logDisturbance += Math.log(outlook.disturbance[user]);
    }
    return aim;
  }

  private spoiledWorth(plan: SlotPlan, beam: number, user: number): number {
    const { slot } = this;
    const peak = slot.equalPowerW * slot.channel.peakSnrPerW[slot.satelliteOf[beam] * slot.users + user];
    const leak = this.outlook.load[beam] * slot.heard(plan, beam, user);
    const rise = leak / (this.heardBefore[user] + BACKGROUND_SHARE * peak);
    // Most users are far off, and their logarithms would double the cost of an offer.
    return rise < 0.1 ? 0 : slot.worth(user, slot.maxPerUser * shannonEfficiency(rise));
  }

  private meanLoad(): number {
    let total = 0;
    for (const load of this.outlook.load) total += load;
    return total / this.slot.beams;
  }
}
