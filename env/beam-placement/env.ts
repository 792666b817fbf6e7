import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import type { Dict } from "../core/spaces.js";
import type { Metrics } from "../core/types.js";
import { vectorAt } from "../physics/geometry.js";
import { repairDisc, repairSlot } from "./constraints.js";
import { placementFrame } from "./frame.js";
import { metricsOf } from "./metrics.js";
import { type Budget, LinkBudget } from "./model/budget.js";
import { coverageNotices, drawUsers, instantNotices, loadSite, type Site, type Users } from "./model/site.js";
import { AreaMap, unitVectors } from "./model/sphere.js";
import type { PlacementScenario } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf } from "./spaces.js";
import type {
  PlacementAction,
  PlacementFacts,
  PlacementObservation,
  PlacementOutcome,
  PlacementState,
  Position,
} from "./types.js";

/** Covers the users one disc a step, then lights the discs one slot a step until their demand is met. */
export class BeamPlacementEnv extends BaseEnv<
  PlacementObservation,
  PlacementAction,
  PlacementScenario,
  PlacementFacts,
  PlacementOutcome,
  PlacementState
> {
  readonly facts: PlacementFacts;
  readonly observationSpace: Dict<PlacementObservation>;
  readonly actionSpace: Dict<PlacementAction>;

  private readonly site: Site;
  private readonly map: AreaMap;
  /** The observation, kept up to date. All its fields lie in one buffer. */
  private readonly seen: PlacementObservation;
  private users!: Users;
  /** [users, 3] */
  private up!: Float64Array;
  private link!: LinkBudget;
  private state!: PlacementState;
  /** [positions] */
  private budgets: Budget[] = [];
  /** The sum of `slotsLeft`. */
  private slotsOwed = 0;
  /** The users of discs whose link does not close, and the slots that serving each alone would take. */
  private outage = { users: 0, slots: 0 };
  /** What `repair` made of the action: a disc with its users, or the positions to light. */
  private move: Position | number[] = [];

  /** The planner gives a `site`, which is one footprint of a wide file. */
  constructor(setup: EnvSetup<PlacementScenario, PlacementOutcome>, site = loadSite(setup.scenario)) {
    super(setup);
    this.site = site;
    this.notices.push(...site.notices, ...instantNotices(site), ...coverageNotices(this.scenario, site));
    this.facts = structuredClone(this.site.facts);
    this.map = new AreaMap(this.facts.centre);
    this.observationSpace = observationSpaceOf(this.scenario, this.facts);
    this.actionSpace = actionSpaceOf(this.scenario, this.facts);
    this.seen = this.observationSpace.zeros();
  }

  protected startEpisode(seed: number): void {
    this.users = drawUsers(this.scenario, this.site, seed);
    this.up = unitVectors(this.users.points);
    this.link = new LinkBudget(this.scenario, this.site.facts.satellite, this.up, this.users.demandMbit);
    this.seen.demandMbit.set(this.users.demandMbit);
    for (let user = 0; user < this.facts.users; user++) {
      this.seen.userKm.set(this.map.toMapKm(vectorAt(this.up, user)), 2 * user);
    }
    this.clear();
  }

  protected repair(action: PlacementAction, report: ReportViolation): PlacementAction {
    const { beams } = this.scenario;
    if (this.seen.uncovered[0] > 0) {
      const centre = this.map.toSphere(action.centreKm[0], action.centreKm[1]);
      const disc = { centre, radiusKm: action.radiusKm[0] };
      this.move = repairDisc(disc, action.admit, this.up, this.seen.positionOf, beams, report);
    } else {
      this.move = repairSlot(action.lit, this.state, beams, report);
    }
    return action;
  }

  protected advance(): PlacementOutcome {
    const { move } = this;
    const beams = this.scenario.beams.count;
    let outcome: PlacementOutcome;
    if (Array.isArray(move)) {
      this.light(move);
      const slotsCharged = 1 - move.length / beams;
      outcome = { phase: "hopping", covered: 0, lit: move.length, positionsCharged: 0, slotsCharged };
    } else {
      const before = { ...this.outage };
      const slotsCharged = this.place(move).slots / beams + (this.outage.slots - before.slots);
      const positionsCharged = 1 + this.outage.users - before.users;
      outcome = { phase: "placement", covered: move.users.length, lit: 0, positionsCharged, slotsCharged };
    }
    if (this.stepCount + 1 >= this.scenario.steps) {
      outcome.positionsCharged += this.seen.uncovered[0];
      outcome.slotsCharged += this.slotsToFinish() - this.slotsOwed / beams;
    }
    return outcome;
  }

  protected override isTerminal(): boolean {
    return this.seen.uncovered[0] === 0 && this.slotsOwed === 0;
  }

  protected observe(): PlacementObservation {
    const observation = this.observationSpace.zeros();
    for (const name of Object.keys(observation) as (keyof PlacementObservation)[])
      observation[name].set(this.seen[name]);
    return observation;
  }

  protected saveState(): PlacementState {
    const { positions, slotsLeft, pattern } = this.state;
    return {
      positions: positions.map(copyOf),
      slotsLeft: [...slotsLeft],
      pattern: pattern.map((lit) => [...lit]),
    };
  }

  protected loadState({ positions, slotsLeft, pattern }: PlacementState): void {
    this.clear();
    for (const position of positions) this.place(copyOf(position));
    for (const lit of pattern) this.light([...lit]);
    if (String(slotsLeft) !== String(this.state.slotsLeft)) throw new Error("its slots do not add up");
  }

  protected episodeMetrics(): Metrics {
    const undone = { users: this.seen.uncovered[0], slots: this.slotsToFinish() };
    return metricsOf(this.scenario, this.state, this.budgets, undone, this.outage);
  }

  protected episodeFrame(): Frame {
    return placementFrame(this.scenario, this.site, this.users, this.state, this.budgets);
  }

  private clear(): void {
    const { seen } = this;
    this.state = { positions: [], slotsLeft: [], pattern: [] };
    this.budgets = [];
    this.slotsOwed = 0;
    this.outage = { users: 0, slots: 0 };
    for (const field of [seen.positions, seen.centreKm, seen.radiusKm, seen.slotsLeft]) field.fill(0);
    seen.positionOf.fill(-1);
    seen.uncovered[0] = this.facts.users;
  }

  private place(position: Position): Budget {
    const { seen } = this;
    const index = seen.positions[0]++;
    const budget = this.link.of(position);
    this.state.positions.push(position);
    this.state.slotsLeft.push(budget.slots);
    this.budgets.push(budget);
    this.slotsOwed += budget.slots;
    for (const user of position.users) seen.positionOf[user] = index;
    for (const user of budget.isOutage ? position.users : []) {
      this.outage.users++;
      this.outage.slots += this.slotsAlone(user, this.scenario.beams.minRadiusKm);
    }
    seen.uncovered[0] -= position.users.length;
    seen.centreKm.set(this.map.toMapKm(position.centre), 2 * index);
    seen.radiusKm[index] = position.radiusKm;
    seen.slotsLeft[index] = budget.slots;
    return budget;
  }

  private light(lit: number[]): void {
    for (const index of lit) this.seen.slotsLeft[index] = --this.state.slotsLeft[index];
    this.slotsOwed -= lit.length;
    this.state.pattern.push(lit);
  }

  /** With one beam at a time, and a widest disc for each uncovered user alone. */
  private slotsToFinish(): number {
    const radiusKm = this.scenario.beams.maxRadiusKm;
    return this.seen.positionOf.reduce(
      (sum, index, user) => (index >= 0 ? sum : sum + this.slotsAlone(user, radiusKm)),
      this.slotsOwed,
    );
  }

  private slotsAlone(user: number, radiusKm: number): number {
    return this.link.of({ centre: vectorAt(this.up, user), radiusKm, users: [user] }).slots;
  }
}

function copyOf({ centre, radiusKm, users }: Position): Position {
  return { centre: [...centre], radiusKm, users: [...users] };
}
