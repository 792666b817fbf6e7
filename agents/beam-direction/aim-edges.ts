// The first kind of edge: a beam to a candidate centre.
import { NONE } from "../../env/beam-direction/types.js";
import { type EdgeGenerator, STOP } from "../gnn/task.js";
import { GAIN_FEATURES, writeGain } from "./gains.js";
import { Outlook } from "./outlook.js";
import type { Slot, SlotPlan } from "./slot.js";

export const AIM_FEATURES = GAIN_FEATURES + 12;
const KIND = 0;
/** Every beam is aimed once, and may be aimed anew in each later pass. */
const PASSES = 3;
/** How many vacant centres are offered. */
const SHORTLIST = 10;

interface Aim {
  /** [beams] the directions if this edge is added. */
  centre: Int32Array;
  isExchange: boolean;
  gain: number;
  /** Of the users that the beam would serve: the strongest, and sums over them all. */
  strongest: number;
  served: number;
  worth: number;
  rate: number;
  logDisturbance: number;
  /** Users that would access the beam, served or not. */
  members: number;
  /** The mean share of subchannels in use, over all beams. */
  meanLoad: number;
}

export class AimEdges {
  private readonly outlook: Outlook;

  constructor(private readonly slot: Slot) {
    this.outlook = new Outlook(slot);
  }

  /** Fills `plan.centre`. The satellites' beams take turns; a beam for which no edge is added stays off. */
  generate(plan: SlotPlan, generator: EdgeGenerator): void {
    const { satellites } = this.slot.env.facts;
    const { beams } = this.slot;
    this.outlook.survey();
    for (let pass = 0, hasChanged = true; pass < PASSES && hasChanged; pass++) {
      const before = plan.centre.slice();
      for (let turn = 0; turn < beams; turn++) {
        const beam = (turn % satellites) * (beams / satellites) + Math.floor(turn / satellites);
        this.decide(plan, beam, generator, pass + turn / beams);
      }
      hasChanged = before.some((centre, beam) => centre !== plan.centre[beam]);
    }
  }

  private decide(plan: SlotPlan, beam: number, generator: EdgeGenerator, progress: number): void {
    const { slot, outlook } = this;
    const { subchannels, satelliteOf, users } = slot;
    const home = plan.centre[beam];
    plan.centre[beam] = NONE;
    const base = outlook.evaluate(plan.centre, plan.powerW);
    const baseLoad = this.meanLoad();
    const vacant = outlook.shortlist(satelliteOf[beam], plan.centre, slot.equalPowerW, SHORTLIST, -Infinity);
    const aims = [...new Set(home === NONE ? vacant : [home, ...vacant])].map((place) =>
      this.measure(plan.centre.with(beam, place), plan, beam, base, false),
    );
    plan.centre.forEach((place, other) => {
      if (home === NONE || place === NONE || satelliteOf[other] <= satelliteOf[beam]) return;
      aims.push(this.measure(plan.centre.with(beam, place).with(other, home), plan, beam, base, true));
    });
    const offered = aims.filter(({ served }) => served > 0);
    const best = Math.max(...offered.map(({ gain }) => gain));
    const scale = Math.max(Number.MIN_VALUE, best, ...offered.map(({ worth }) => worth));
    generator.begin(KIND, offered.length);
    const { features } = generator;
    for (const aim of offered) {
      let at = generator.offer(users + satelliteOf[beam], aim.strongest, aim.gain === best && best > 0);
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
      features[at++] = aim.centre[beam] === home ? 1 : 0;
      features[at++] = aim.isExchange ? 1 : 0;
      features[at++] = Math.max(0, 1 - progress);
      features[at++] = progress / PASSES;
    }
    const choice = generator.choose(true);
    if (choice !== STOP) plan.centre = offered[choice].centre;
  }

  private measure(centre: Int32Array, plan: SlotPlan, beam: number, base: number, isExchange: boolean): Aim {
    const { slot, outlook } = this;
    const gain = outlook.evaluate(centre, plan.powerW) - base;
    const aim = {
      centre,
      isExchange,
      gain,
      strongest: NONE,
      served: 0,
      worth: 0,
      rate: 0,
      logDisturbance: 0,
      members: 0,
      meanLoad: this.meanLoad(),
    };
    for (let user = 0; user < slot.users; user++) {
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

  private meanLoad(): number {
    let total = 0;
    for (const load of this.outlook.load) total += load;
    return total / this.slot.beams;
  }
}
