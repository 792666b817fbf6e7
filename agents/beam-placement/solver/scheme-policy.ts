import type {
  PlacementAction,
  PlacementObservation,
  PlacementView,
  Position,
} from "../../../env/beam-placement/types.js";
import { isSame } from "../../../env/core/plain-data.js";
import type { Policy } from "../../types.js";
import { everyUser, pickRows } from "./discs.js";
import { conflictsOf, type Pattern, requireSaneDemand } from "./hopping.js";
import { Scene } from "./scene.js";
import { describeGap, placementProblem, type Scheme } from "./scheme.js";

function warnOfGap(what: string, found: number, lowerBound: number | undefined): void {
  const gap = describeGap(what, found, lowerBound);
  if (gap) (globalThis.process?.emitWarning ?? console.warn)(`${gap} exactTimeLimitS sets the time.`);
}

/** Plans a whole phase and plays it out. It plans anew whenever the episode is not where the plan expects. */
export class SchemePolicy implements Policy<PlacementObservation, PlacementAction> {
  private scene: Scene | undefined;
  /** Both hold the next move last. */
  private discs: Position[] = [];
  private slots: Pattern = [];
  /** What the next observation should show. */
  private positionOf = new Int32Array();
  private slotsLeft = new Int32Array();
  private layout: Float64Array[] = [];

  constructor(
    private readonly env: PlacementView,
    private readonly scheme: Scheme,
  ) {}

  reset(): void {
    this.scene = undefined;
  }

  act(observation: PlacementObservation): PlacementAction {
    if (!this.scene?.isOf(observation)) {
      this.scene = new Scene(this.env, observation);
      [this.discs, this.slots] = [[], []];
    }
    return observation.uncovered[0] > 0
      ? this.place(this.scene, observation)
      : this.light(this.scene, observation);
  }

  private place(scene: Scene, observation: PlacementObservation): PlacementAction {
    if (this.discs.length === 0 || !isSame(this.positionOf, observation.positionOf)) {
      this.positionOf = Int32Array.from(observation.positionOf);
      const open = everyUser(scene.up).filter((user) => this.positionOf[user] < 0);
      const inScene = (disc: Position): Position => ({ ...disc, users: disc.users.map((at) => open[at]) });
      const cover = this.scheme.cover(
        placementProblem(this.env.scenario, pickRows(scene.up, open), (disc) => scene.link.of(inScene(disc))),
      );
      warnOfGap("positions", cover.positions.length, cover.lowerBound);
      this.discs = cover.positions.map(inScene).reverse();
    }
    const disc = this.discs.pop() as Position;
    for (const user of disc.users) this.positionOf[user] = observation.positions[0];
    return scene.placing(disc);
  }

  private light(scene: Scene, observation: PlacementObservation): PlacementAction {
    const count = observation.positions[0];
    const layout = [observation.centreKm, observation.radiusKm];
    const isAsPlanned =
      isSame(this.slotsLeft, observation.slotsLeft) &&
      this.layout.every((field, at) => isSame(field, layout[at]));
    if (this.slots.length === 0 || !isAsPlanned) {
      const { beams } = this.env.scenario;
      this.slotsLeft = Int32Array.from(observation.slotsLeft);
      this.layout = [layout[0].slice(0, 2 * count), layout[1].slice(0, count)];
      const slots = Array.from(this.slotsLeft.subarray(0, count));
      if (!slots.some((left) => left > 0)) return scene.lighting([]);
      requireSaneDemand(slots);
      const conflicts = conflictsOf(
        slots.map((_, at) => scene.placedDisc(observation, at)),
        beams.reuseRadii,
      );
      const { pattern, lowerBound } = this.scheme.hop({ slots, conflicts, beams: beams.count });
      warnOfGap("slots", pattern.length, lowerBound);
      this.slots = pattern.reverse();
    }
    const lit = this.slots.pop() as number[];
    for (const position of lit) this.slotsLeft[position]--;
    return scene.lighting(lit);
  }
}
