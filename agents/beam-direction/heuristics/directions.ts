// Beams are matched with candidate centres, for one slot: Phase 1 of Yuan, Sun, Peng and Yuan's Algorithm 1,
// and our Phase 2, which takes any swap that raises the total utility.
import { NONE } from "../../../env/core/none.js";
import { distanceKm, vectorAt, vectorsOf } from "../../../env/physics/geometry.js";
import { deferredAcceptance, swapMatching } from "../../solvers/matching.js";
import type { Slot } from "../solver/slot.js";
import { UtilityEstimator } from "../solver/utility-estimator.js";

/** The paper's r0 and I1. */
const INITIAL_RADIUS_KM = 100;
export const MAX_SWAPS_PER_PAIR = 2;
/** How many vacant centres a beam tries on its turn: those with the best estimates. */
export const SHORTLIST = 6;
/** By what share a centre's estimate may be below the beam's own, and it is still tried. */
const ESTIMATE_MARGIN = 0.3;

/** What the last outer iteration gave the users. */
export interface Assignment {
  /** By each centre that was aimed at, the users that accessed its beam. */
  accessing: Map<number, number[]>;
  /** [users] subchannels held. */
  held: Int32Array;
}

export class DirectionMatcher {
  private readonly estimator: UtilityEstimator;
  /** [candidates] the users within the initial radius. */
  private nearby: number[][] = [];

  constructor(private readonly slot: Slot) {
    this.estimator = new UtilityEstimator(slot);
  }

  /** Call it when the channel has new users. */
  locateUsers(): void {
    const { channel, env } = this.slot;
    const usersKm = vectorsOf(channel.userKm);
    this.nearby = env.facts.candidates.map((_, centre) => {
      const centreKm = vectorAt(channel.candidateKm, centre);
      return [...usersKm.keys()].filter((user) => distanceKm(usersKm[user], centreKm) <= INITIAL_RADIUS_KM);
    });
  }

  /** Phase 1: centres propose to beams, and neither side counts interference. Gives each beam's centre. */
  propose(powerW: Float64Array, earlier?: Assignment): Int32Array {
    const { slot } = this;
    const { channel, beams, users, satelliteOf } = slot;
    const centres = this.nearby.length;
    const proposerScore = new Float64Array(centres * beams);
    const receiverScore = new Float64Array(centres * beams);
    this.nearby.forEach((within, centre) => {
      const nearby = earlier?.accessing.get(centre) ?? within;
      const share = Math.min(slot.maxPerUser, slot.subchannels / nearby.length);
      let [utility, gain] = [0, 0];
      for (let beam = 0; beam < beams; beam++) {
        const satellite = satelliteOf[beam];
        if (satellite !== satelliteOf[beam - 1] || powerW[beam] !== powerW[beam - 1]) {
          const row = channel.row(satellite, centre);
          [utility, gain] = [0, 0];
          for (const user of nearby) {
            if (!channel.visible[satellite * users + user]) continue;
            const rate =
              (earlier?.held[user] ?? share) * slot.efficiency(powerW[beam] * channel.snrPerW[row + user]);
            utility += slot.utility(rate);
            gain += slot.utilityGain(user, rate);
          }
        }
        proposerScore[centre * beams + beam] = utility;
        receiverScore[centre * beams + beam] = gain;
      }
    });
    const beamOf = deferredAcceptance({
      proposers: centres,
      receivers: beams,
      quota: 1,
      proposerScore,
      receiverScore,
    });
    return Int32Array.from({ length: beams }, (_, beam) => beamOf.indexOf(beam));
  }

  /** Phase 2: swaps, with interference counted, until none raises the objective. Changes `centre`. */
  swap(centre: Int32Array, powerW: Float64Array): void {
    this.estimator.survey();
    swapMatching({
      places: this.nearby.length,
      placeOf: centre,
      utility: (tried) => this.estimator.evaluate(tried, powerW),
      options: (beam, _, utility) => [
        ...this.moves(beam, centre, powerW, utility),
        ...this.partners(beam, centre),
      ],
      maxSwapsPerPair: MAX_SWAPS_PER_PAIR,
    });
  }

  /** The centres of later satellites' beams. Within a satellite a swap would only exchange powers. */
  private partners(beam: number, centre: Int32Array): Int32Array {
    return centre.slice((this.slot.satelliteOf[beam] + 1) * this.slot.env.scenario.satellites.beams);
  }

  /** The vacant centres to try exactly, and leaving if that would raise `utility`. */
  private moves(beam: number, centre: Int32Array, powerW: Float64Array, utility: number): number[] {
    const { estimator } = this;
    const [satellite, home] = [this.slot.satelliteOf[beam], centre[beam]];
    const leaving = estimator.evaluate(centre.with(beam, NONE), powerW) > utility ? [NONE] : [];
    const homeEstimate = home === NONE ? 0 : estimator.estimate(satellite, home, powerW[beam]);
    const vacancies = this.nearby.length - centre.filter((place) => place !== NONE).length;
    const bar = vacancies <= SHORTLIST ? -Infinity : homeEstimate - ESTIMATE_MARGIN * Math.abs(homeEstimate);
    return [...estimator.shortlist(satellite, centre, powerW[beam], SHORTLIST, bar), ...leaving];
  }
}
