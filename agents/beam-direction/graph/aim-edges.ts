// The first kind of edge: a beam to a candidate centre.
import type { DirectionAction } from "../../../env/beam-direction/types.js";
import { NONE } from "../../../env/core/none.js";
import { distanceKm, type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import { shannonEfficiency } from "../../../env/physics/link.js";
import { featureList } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";
import type { Slot, SlotPlan } from "../solver/slot.js";
import { GAIN_NAMES, writeGain } from "./gains.js";
import { GraphEstimator } from "./graph-estimator.js";

export const AIM = featureList(
  ...GAIN_NAMES,
  "utility",
  "harm",
  "load",
  "crowding",
  "efficiency",
  "interference",
  "meanLoad",
  "addedLoad",
  "isHome",
  "isExchange",
  "idleBeams",
  "spoiled",
  "spoiledToCome",
  "toCome",
  "isRegrouping",
);
const KIND = 0;
/** How many vacant centres are candidates for each satellite, in the opening and later. */
const OPENING_SHORTLIST = 8;
const SHORTLIST = 4;
const GROUP_SIZE = 3;
/** A gain falls by min(MAX_DISCOUNT × gain, LOST_SHARE × toCome × lostUtility). */
const LOST_SHARE = 0.2;
const MAX_DISCOUNT = 0.9;
/** The interference that a user is expected to hear once all beams are on, as a share of a beam's peak. */
const BACKGROUND_SHARE = 1e-3;

interface Turn {
  /** The beam whose edge is taken out first, or `NONE`. */
  lifted: number;
  /** A centre that is no candidate, or `NONE`. */
  barred: number;
  /** In the opening the satellites take turns, or the nearest would take all the best centres. */
  isOpening: boolean;
  /** The share of the beams in hand that are still to be aimed. */
  toCome: number;
}

const PLAIN_TURN: Turn = { lifted: NONE, barred: NONE, isOpening: false, toCome: 0 };

interface Aim {
  beam: number;
  /** [beams] the directions if this edge is added. */
  centre: Int32Array;
  gain: number;
  /** Of the users that the beam would serve: the strongest, and sums over them all. */
  strongest: number;
  served: number;
  utility: number;
  rate: number;
  logDisturbance: number;
  /** Users that would access the beam, served or not. */
  members: number;
  /** The utility that its interference would take from unserved users, if later beams turned to them. */
  lostUtility: number;
  /** The mean share of subchannels in use, over all beams. */
  meanLoad: number;
}

export class AimEdges {
  /** The action whose edges are marked as taught. */
  teacher: DirectionAction | undefined;
  private readonly estimator: GraphEstimator;
  private readonly beamsEach: number;
  /** [users] all that each hears without the beam in hand, over the noise. */
  private readonly heardBefore: Float64Array;

  constructor(private readonly slot: Slot) {
    this.estimator = new GraphEstimator(slot);
    this.beamsEach = slot.env.scenario.satellites.beams;
    this.heardBefore = new Float64Array(slot.users);
  }

  /** Aims each beam once, with no revision. */
  open(plan: SlotPlan, generator: EdgeGenerator): void {
    const { beams } = this.slot;
    this.estimator.survey();
    for (let added = 0; added < beams; added++) {
      if (!this.decide(plan, generator, { isOpening: true, toCome: 1 - added / beams })) break;
    }
  }

  /** Fills `plan.centre`: edges are added until a stop, then revised singly, by groups, and singly again. */
  generate(plan: SlotPlan, generator: EdgeGenerator): void {
    this.open(plan, generator);
    this.reviseBeams(plan, generator);
    this.reviseGroups(plan, generator);
    if (this.reviseBeams(plan, generator)) this.reviseBeams(plan, generator);
  }

  /** Decides each beam's edge anew, and says whether any changed. */
  private reviseBeams(plan: SlotPlan, generator: EdgeGenerator): boolean {
    const before = plan.centre.slice();
    for (let beam = 0; beam < before.length; beam++) {
      if (before[beam] !== NONE) this.decide(plan, generator, { lifted: beam });
    }
    while (plan.centre.includes(NONE) && this.decide(plan, generator, {}));
    return before.some((centre, beam) => centre !== plan.centre[beam]);
  }

  /**
   * One beam amid a crowd can block two at its rim, which no single move mends. So each beam and its nearest
   * are aimed afresh without its centre, and the result stays if its utility is higher.
   */
  private reviseGroups(plan: SlotPlan, generator: EdgeGenerator): void {
    const { estimator, slot } = this;
    const pointKm = (centre: number): Vec3 => vectorAt(slot.channel.candidateKm, centre);
    let utility = estimator.evaluate(plan.centre, plan.powerW);
    for (let beam = 0; beam < slot.beams; beam++) {
      const before = plan.centre;
      if (before[beam] === NONE) continue;
      const apartKm = (other: number): number => distanceKm(pointKm(before[other]), pointKm(before[beam]));
      const group = [...before.keys()]
        .filter((other) => before[other] !== NONE)
        .sort((a, b) => apartKm(a) - apartKm(b))
        .slice(0, GROUP_SIZE);
      plan.centre = before.map((centre, other) => (group.includes(other) ? NONE : centre));
      // The room that this makes may hold one beam more.
      for (let added = 1; added <= group.length + 1 && plan.centre.includes(NONE); added++) {
        const toCome = Math.max(0, 1 - added / group.length);
        if (!this.decide(plan, generator, { barred: before[beam], toCome })) break;
      }
      const revised = estimator.evaluate(plan.centre, plan.powerW);
      if (revised > utility) utility = revised;
      else plan.centre = before;
    }
  }

  /** Says whether an edge was added. */
  private decide(plan: SlotPlan, generator: EdgeGenerator, changes: Partial<Turn>): boolean {
    const { slot, estimator } = this;
    const { subchannels, satelliteOf, users } = slot;
    const turn = { ...PLAIN_TURN, ...changes };
    const { lifted, toCome } = turn;
    const home = lifted === NONE ? NONE : plan.centre[lifted];
    if (lifted !== NONE) plan.centre[lifted] = NONE;
    const base = estimator.evaluate(plan.centre, plan.powerW);
    const baseLoad = this.meanLoad();
    for (let user = 0; user < users; user++)
      this.heardBefore[user] = estimator.disturbance[user] + estimator.ownLeak[user];
    const candidates = this.options(plan.centre, home, turn)
      .map(([beam, centre]) => this.measure(centre, plan, beam, base))
      .filter(({ served }) => served > 0);
    for (const aim of candidates)
      aim.gain -= Math.min(MAX_DISCOUNT * Math.max(0, aim.gain), LOST_SHARE * toCome * aim.lostUtility);
    const best = Math.max(...candidates.map(({ gain }) => gain));
    const scale = Math.max(Number.MIN_VALUE, best, ...candidates.map(({ utility }) => utility));
    const taught = this.taughtAims(candidates, plan.centre, best);
    generator.begin(KIND, candidates.length);
    const { features } = generator;
    for (const aim of candidates) {
      const satellite = satelliteOf[aim.beam];
      const lost = Math.min(4, aim.lostUtility / scale);
      const at = generator.addCandidate(users + satellite, aim.strongest, taught.includes(aim));
      writeGain(generator, at, aim.gain, best, scale);
      features[at + AIM.utility] = aim.utility / scale;
      features[at + AIM.harm] = Math.min(2, (aim.utility - aim.gain) / scale);
      features[at + AIM.load] = Math.min(1, (aim.served * slot.maxPerUser) / subchannels);
      features[at + AIM.crowding] = Math.log(aim.members / aim.served);
      features[at + AIM.efficiency] = aim.rate / (10 * Math.min(subchannels, aim.served * slot.maxPerUser));
      features[at + AIM.interference] = aim.logDisturbance / (5 * aim.served);
      features[at + AIM.meanLoad] = aim.meanLoad;
      features[at + AIM.addedLoad] = (aim.meanLoad - baseLoad) * slot.beams;
      features[at + AIM.isHome] = aim.beam === lifted && aim.centre[lifted] === home ? 1 : 0;
      features[at + AIM.isExchange] =
        aim.centre[aim.beam] !== home && aim.centre.includes(home) && home !== NONE ? 1 : 0;
      features[at + AIM.idleBeams] = this.idleBeams(aim.centre, satellite) / this.beamsEach;
      features[at + AIM.spoiled] = lost;
      features[at + AIM.spoiledToCome] = 2 * lost * toCome;
      features[at + AIM.toCome] = toCome;
      features[at + AIM.isRegrouping] = turn.barred === NONE ? 0 : 1;
    }
    const choice = generator.choose(true);
    if (choice !== STOP) plan.centre = candidates[choice].centre;
    return choice !== STOP;
  }

  /** Those of the teacher's action. If none is a candidate while the teacher aims more beams, the one that gains most. */
  private taughtAims(candidates: Aim[], centre: Int32Array, bestGain: number): Aim[] {
    if (!this.teacher) return [];
    const { satelliteOf } = this.slot;
    const { powerW } = this.teacher;
    const wanted = this.teacher.centre.map((place, beam) => (powerW[beam] > 0 ? place : NONE));
    const own = candidates.filter(
      (aim) => satelliteOf[wanted.indexOf(aim.centre[aim.beam])] === satelliteOf[aim.beam],
    );
    const aimed = (places: Int32Array): number => places.filter((place) => place !== NONE).length;
    if (own.length > 0 || aimed(centre) >= aimed(wanted)) return own;
    return candidates.filter(({ gain }) => gain === bestGain && gain > 0);
  }

  /**
   * Each edge's beam, and the directions with it: a free beam of any satellite to `home` or to a promising
   * vacant centre, or an exchange of centres with a later satellite's beam.
   */
  private options(
    centre: Int32Array,
    home: number,
    { lifted, barred, isOpening }: Turn,
  ): [number, Int32Array][] {
    const { satelliteOf, equalPowerW, env, channel } = this.slot;
    const satellites = [...Array(env.facts.satellites).keys()].filter((seat) => channel.isPresent(seat));
    const leastIdle = isOpening ? Math.max(1, ...satellites.map((seat) => this.idleBeams(centre, seat))) : 1;
    const taken = Int32Array.of(barred, ...centre);
    const count = isOpening ? OPENING_SHORTLIST : SHORTLIST;
    const options: [number, Int32Array][] = [];
    for (const satellite of satellites) {
      if (this.idleBeams(centre, satellite) < leastIdle) continue;
      const beam =
        satelliteOf[lifted] === satellite ? lifted : centre.indexOf(NONE, satellite * this.beamsEach);
      const vacant = this.estimator.shortlist(satellite, taken, equalPowerW, count, -Infinity);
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
    const { slot, estimator } = this;
    const gain = estimator.evaluate(centre, plan.powerW) - base;
    const aim = {
      beam,
      centre,
      gain,
      strongest: NONE,
      served: 0,
      utility: 0,
      rate: 0,
      logDisturbance: 0,
      members: 0,
      lostUtility: 0,
      meanLoad: this.meanLoad(),
    };
    for (let user = 0; user < slot.users; user++) {
      if (estimator.share[user] === 0) aim.lostUtility += this.lostUtility(plan, beam, user);
      if (slot.beamOf[user] !== beam) continue;
      aim.members++;
      if (estimator.share[user] === 0) continue;
      if (aim.served++ === 0 || slot.ownSnrPerW[user] > slot.ownSnrPerW[aim.strongest]) aim.strongest = user;
      aim.utility += estimator.utility[user];
      aim.rate += estimator.rate[user];
      aim.logDisturbance += Math.log(estimator.disturbance[user]);
    }
    return aim;
  }

  private lostUtility(plan: SlotPlan, beam: number, user: number): number {
    const { slot } = this;
    const peak = slot.equalPowerW * slot.channel.peakSnrPerW[slot.satelliteOf[beam] * slot.users + user];
    const leak = this.estimator.load[beam] * slot.heard(plan, beam, user);
    const rise = leak / (this.heardBefore[user] + BACKGROUND_SHARE * peak);
    // Most users are far off, and their logarithms would double the cost of a candidate.
    return rise < 0.1 ? 0 : slot.utilityGain(user, slot.maxPerUser * shannonEfficiency(rise));
  }

  private idleBeams(centre: Int32Array, satellite: number): number {
    let idle = 0;
    for (let beam = satellite * this.beamsEach; beam < (satellite + 1) * this.beamsEach; beam++)
      if (centre[beam] === NONE) idle++;
    return idle;
  }

  private meanLoad(): number {
    let total = 0;
    for (const load of this.estimator.load) total += load;
    return total / this.slot.beams;
  }
}
