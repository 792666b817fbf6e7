// Yuan, Sun, Peng and Yuan's method as printed (section III-E). Matches and power are scored by the slot's own
// utility, (18), (23) and (30); only a beam's veto on a swap, (19), remembers other slots.
import { alphaUtility } from "../../../env/beam-direction/reward.js";
import type { DirectionObservation } from "../../../env/beam-direction/types.js";
import { NONE } from "../../../env/core/none.js";
import { optimisePower } from "../solver/power.js";
import type { Assignment } from "./directions.js";
import { PaperSwaps } from "./paper-swaps.js";
import { CONVERGENCE, MAX_ITERATIONS, PeriodPlanner, type PlannedSlot } from "./planner.js";
import { assignSubchannels } from "./subchannels.js";

interface PaperSlot extends PlannedSlot, Assignment {
  /** [users] */
  beamOf: Int32Array;
}

export class PaperPlanner extends PeriodPlanner {
  private readonly swaps = new PaperSwaps(this.slot);

  /** Each iteration replaces the whole period's plan, and the one with the highest objective (15) is played. */
  protected override iterate(
    { satelliteTrackKm, deliveredMbit, slot: [first] }: DirectionObservation,
    count: number,
    fixed: Int32Array | undefined,
  ): PlannedSlot[] {
    const { slot } = this;
    const noMbit = new Float64Array(slot.users);
    const beamMbit = new Float64Array(slot.beams * slot.users);
    const objectiveOf = (mbit: Float64Array): number =>
      mbit.reduce((sum, own) => sum + alphaUtility(slot.env.scenario.alpha, own), 0);
    const planned: PaperSlot[] = [];
    const progress: number[] = [];
    let best = { planned, objective: -Infinity };
    while (progress.length < MAX_ITERATIONS) {
      const totalMbit = deliveredMbit.slice();
      for (let at = 0; at < count; at++) {
        const old: PaperSlot | undefined = planned[at];
        if (old) this.addBeamBits(beamMbit, old, -1);
        slot.enter(satelliteTrackKm, first + at, noMbit);
        planned[at] = this.solveAsPaper(old, fixed, beamMbit);
        this.addBeamBits(beamMbit, planned[at], 1);
        this.addBits(totalMbit, planned[at], 1);
      }
      const objective = objectiveOf(totalMbit) - objectiveOf(deliveredMbit);
      const rise = objective - best.objective;
      progress.push(objective);
      if (rise > 0) best = { planned: [...planned], objective };
      if (rise <= CONVERGENCE * objective) break;
    }
    this.onPlan?.(progress);
    return best.planned;
  }

  private solveAsPaper(
    old: PaperSlot | undefined,
    fixed: Int32Array | undefined,
    beamMbit: Float64Array,
  ): PaperSlot {
    const { slot } = this;
    const plan = slot.emptyPlan();
    if (old) plan.powerW = old.powerW.map((powerW) => powerW || slot.equalPowerW);
    plan.centre = fixed ?? this.matcher.propose(plan.powerW, old);
    if (!fixed) this.swaps.run(plan, beamMbit);
    slot.aim(plan.centre);
    assignSubchannels(slot, plan, "paper");
    if (this.scheme.power === "sca") optimisePower(slot, plan);
    const held = new Int32Array(slot.users);
    for (const user of plan.holder) if (user !== NONE) held[user]++;
    const accessing = new Map(slot.members().map((users, beam) => [plan.centre[beam], users]));
    return { ...plan, rates: slot.rates(plan), beamOf: slot.beamOf.slice(), held, accessing };
  }

  /** `mbit` is [beams, users]. */
  private addBeamBits(mbit: Float64Array, { rates, beamOf }: PaperSlot, sign: number): void {
    if (this.scheme.forgets) return;
    const mbitPerRate = sign * this.slot.env.facts.mbitPerEfficiency;
    for (const [user, rate] of rates.entries())
      if (rate > 0) mbit[beamOf[user] * rates.length + user] += mbitPerRate * rate;
  }
}
