// Planning a whole period by Yuan, Sun, Peng and Yuan's outer iteration, with every choice scored by the objective.
import type {
  DirectionAction,
  DirectionObservation,
  DirectionView,
} from "../../../env/beam-direction/types.js";
import type { Policy } from "../../types.js";
import { optimisePower } from "../solver/power.js";
import { Slot, type SlotPlan } from "../solver/slot.js";
import { clusterCentres } from "./clusters.js";
import { DirectionMatcher } from "./directions.js";
import { assignSubchannels } from "./subchannels.js";

export interface Scheme {
  directions: "matching" | "clusters";
  power: "sca" | "equal";
  /** For `PaperPlanner`: a beam judges a swap by this slot alone, and not by (19). */
  forgets?: boolean;
}

export const SCHEMES = {
  "matching-sca": { directions: "matching", power: "sca" },
  "fixed-clusters": { directions: "clusters", power: "sca" },
  "equal-power": { directions: "matching", power: "equal" },
} satisfies Record<string, Scheme>;

/** The iteration has converged when it adds less than this share to the period's utility. */
export const CONVERGENCE = 2e-3;
export const MAX_ITERATIONS = 10;

export interface PlannedSlot extends SlotPlan {
  /** [users] the sum of each one's subchannels' efficiencies. */
  rates: Float64Array;
}

/** Plans the rest of a configuration period at once, and again only if events depart from the plan. */
export class PeriodPlanner implements Policy<DirectionObservation, DirectionAction> {
  protected readonly slot: Slot;
  protected readonly matcher: DirectionMatcher;
  private planned: PlannedSlot[] = [];
  /** The observation at which `planned[0]` is due. */
  private expected: Omit<DirectionObservation, "peakSnrPerW" | "visible"> | undefined;

  constructor(
    private readonly env: DirectionView,
    protected readonly scheme: Scheme,
    /** Told of each plan: the objective's rise after each iteration. */
    protected readonly onPlan?: (progress: number[]) => void,
  ) {
    this.slot = new Slot(env);
    this.matcher = new DirectionMatcher(this.slot);
  }

  reset(): void {
    this.planned = [];
  }

  act(observation: DirectionObservation): DirectionAction {
    if (!this.isOnPlan(observation)) this.planned = this.plan(observation);
    const next = this.planned.shift() as PlannedSlot;
    this.expected = {
      slot: Int32Array.of(observation.slot[0] + 1),
      userLatLonDeg: observation.userLatLonDeg.slice(),
      satelliteTrackKm: observation.satelliteTrackKm.slice(),
      deliveredMbit: observation.deliveredMbit.slice(),
    };
    this.addBits(this.expected.deliveredMbit, next, 1);
    return this.slot.toAction(next);
  }

  private isOnPlan(observation: DirectionObservation): boolean {
    const { expected } = this;
    if (!expected || this.planned.length === 0) return false;
    return (Object.keys(expected) as (keyof typeof expected)[]).every((field) =>
      expected[field].every(
        (value, at) => Math.abs(value - observation[field][at]) <= 1e-6 * Math.abs(value),
      ),
    );
  }

  private plan(observation: DirectionObservation): PlannedSlot[] {
    const { slot } = this;
    const { periodSlots, steps } = this.env.scenario;
    const [first] = observation.slot;
    const count = Math.max(1, Math.min(periodSlots - (first % periodSlots), steps - first));
    slot.channel.setUsers(observation.userLatLonDeg);
    slot.enter(observation.satelliteTrackKm, first + (count >> 1), observation.deliveredMbit);
    const fixed = this.scheme.directions === "clusters" ? clusterCentres(slot) : undefined;
    if (!fixed) this.matcher.locateUsers();
    return this.iterate(observation, count, fixed);
  }

  /** Each of `count` slots in turn is solved with the others held, and keeps the better of its old and new plans. */
  protected iterate(
    { satelliteTrackKm, deliveredMbit, slot: [first] }: DirectionObservation,
    count: number,
    fixed: Int32Array | undefined,
  ): PlannedSlot[] {
    const { slot } = this;
    const planned: PlannedSlot[] = [];
    const totalMbit = deliveredMbit.slice();
    let objective = 0;
    const progress: number[] = [];
    while (progress.length < MAX_ITERATIONS) {
      const before = objective;
      for (let at = 0; at < count; at++) {
        const old: PlannedSlot | undefined = planned[at];
        if (old) this.addBits(totalMbit, old, -1);
        slot.enter(satelliteTrackKm, first + at, totalMbit);
        const fresh = this.solveSlot(old, fixed);
        const rise = slot.totalUtilityGain(fresh.rates) - (old ? slot.totalUtilityGain(old.rates) : 0);
        if (!old || rise > 0) {
          planned[at] = fresh;
          objective += rise;
        }
        this.addBits(totalMbit, planned[at], 1);
      }
      progress.push(objective);
      if (objective - before <= CONVERGENCE * objective) break;
    }
    this.onPlan?.(progress);
    return planned;
  }

  private solveSlot(old: SlotPlan | undefined, fixed: Int32Array | undefined): PlannedSlot {
    const { slot, matcher } = this;
    const plan = slot.emptyPlan();
    if (old) plan.powerW = old.powerW.map((powerW) => powerW || slot.equalPowerW);
    plan.centre = fixed ?? matcher.propose(plan.powerW);
    if (!fixed) matcher.swap(plan.centre, plan.powerW);
    slot.aim(plan.centre);
    assignSubchannels(slot, plan);
    if (this.scheme.power === "sca") optimisePower(slot, plan);
    return { ...plan, rates: slot.rates(plan) };
  }

  protected addBits(mbit: Float64Array, { rates }: PlannedSlot, sign: number): void {
    const mbitPerRate = sign * this.env.facts.mbitPerEfficiency;
    for (let user = 0; user < mbit.length; user++) mbit[user] += mbitPerRate * rates[user];
  }
}
