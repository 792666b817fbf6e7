// Phase 2 of Yuan, Sun, Peng and Yuan's Algorithm 1: swap-blocking pairs, as Definition 2 has them.
import { alphaUtility } from "../../../env/beam-direction/reward.js";
import { NONE } from "../../../env/core/none.js";
import type { Slot, SlotPlan } from "../solver/slot.js";
import { UtilityEstimator } from "../solver/utility-estimator.js";
import { MAX_SWAPS_PER_PAIR, SHORTLIST } from "./directions.js";

/** Below this share of a utility, a change is rounding. */
const ROUNDING = 1e-9;

/** Both [beams]. */
export interface Utilities {
  /** (18), of the coordinate-slot unit that each beam holds: Σ U(this slot's bits). */
  unit: Float64Array;
  /** (19), less its value without this slot: Σ U(the bits from this beam in all slots). */
  beam: Float64Array;
}

/**
 * Definition 2, for `beam` and `other` exchanging their units. The paper gives an unmatched unit no utility, so
 * when the beam moves to a vacant one (`other` is `NONE`), that must be at least as good as the unit it leaves.
 */
export function isSwapBlocking(before: Utilities, after: Utilities, beam: number, other: number): boolean {
  const change = (now: number, was: number): number =>
    Math.abs(now - was) <= ROUNDING * Math.abs(was) ? 0 : now - was;
  const rest = (utilities: Utilities): number =>
    utilities.beam.reduce((sum, utility, at) => (at === beam || at === other ? sum : sum + utility), 0);
  const players =
    other === NONE
      ? [change(after.unit[beam], before.unit[beam]), change(after.beam[beam], before.beam[beam])]
      : [
          change(after.unit[other], before.unit[beam]),
          change(after.unit[beam], before.unit[other]),
          change(after.beam[beam], before.beam[beam]),
          change(after.beam[other], before.beam[other]),
        ];
  return Math.min(...players) >= 0 && Math.max(...players) > 0 && change(rest(after), rest(before)) >= 0;
}

export class PaperSwaps {
  private readonly estimator: UtilityEstimator;

  constructor(private readonly slot: Slot) {
    this.estimator = new UtilityEstimator(slot);
  }

  /** Swaps until no pair blocks. `otherMbit` is [beams, users]: what each beam sends each user in the other slots. */
  run(plan: SlotPlan, otherMbit: Float64Array): void {
    this.estimator.survey();
    const swapsOfPair = new Map<string, number>();
    let now = this.utilities(plan.centre, plan.powerW, otherMbit);
    for (let beam = 0, idleTurns = 0; idleTurns < this.slot.beams; beam = (beam + 1) % this.slot.beams) {
      idleTurns++;
      const home = plan.centre[beam];
      if (home === NONE) continue;
      for (const place of this.options(plan, beam)) {
        const pair = `${Math.min(home, place)} ${Math.max(home, place)}`;
        const swaps = swapsOfPair.get(pair) ?? 0;
        if (swaps >= MAX_SWAPS_PER_PAIR) continue;
        const other = plan.centre.indexOf(place);
        const tried = plan.centre.with(beam, place);
        if (other !== NONE) tried[other] = home;
        const then = this.utilities(tried, plan.powerW, otherMbit);
        if (!isSwapBlocking(now, then, beam, other)) continue;
        swapsOfPair.set(pair, swaps + 1);
        [plan.centre, now, idleTurns] = [tried, then, 0];
        break;
      }
    }
  }

  /** The vacant centres with the best estimates, then those of later satellites' beams. */
  private options({ centre, powerW }: SlotPlan, beam: number): number[] {
    const { satelliteOf } = this.slot;
    this.estimator.evaluate(centre.with(beam, NONE), powerW);
    const vacant = this.estimator.shortlist(satelliteOf[beam], centre, powerW[beam], SHORTLIST, -Infinity);
    return [
      ...vacant,
      ...centre.filter((place, other) => satelliteOf[other] > satelliteOf[beam] && place !== NONE),
    ];
  }

  private utilities(centre: Int32Array, powerW: Float64Array, otherMbit: Float64Array): Utilities {
    const { slot, estimator } = this;
    const { scenario, facts } = slot.env;
    const [unit, beam] = [new Float64Array(slot.beams), new Float64Array(slot.beams)];
    estimator.evaluate(centre, powerW);
    for (let user = 0; user < slot.users; user++) {
      const [own, rate] = [slot.beamOf[user], estimator.rate[user]];
      if (rate === 0) continue;
      const mbit = Math.max(0, otherMbit[own * slot.users + user]);
      unit[own] += slot.utility(rate);
      beam[own] +=
        alphaUtility(scenario.alpha, mbit + rate * facts.mbitPerEfficiency) -
        alphaUtility(scenario.alpha, mbit);
    }
    return { unit, beam };
  }
}
