// From observations to the plain data that schemes work on, and from their answers to actions.

import { LinkBudget } from "../../../env/beam-placement/model/budget.js";
import { AreaMap } from "../../../env/beam-placement/model/sphere.js";
import type {
  Footprint,
  PlacementAction,
  PlacementObservation,
  PlacementView,
  Position,
} from "../../../env/beam-placement/types.js";
import { isSame } from "../../../env/core/plain-data.js";

/** One episode's users. */
export class Scene {
  /** [users, 3] */
  readonly up: Float64Array;
  readonly link: LinkBudget;
  private readonly map: AreaMap;
  private readonly userKm: Float64Array;
  private readonly demandMbit: Float64Array;

  constructor(
    private readonly env: PlacementView,
    observation: PlacementObservation,
  ) {
    this.userKm = Float64Array.from(observation.userKm);
    this.demandMbit = Float64Array.from(observation.demandMbit);
    this.map = new AreaMap(env.facts.centre);
    this.up = new Float64Array(3 * env.facts.users);
    for (let user = 0; user < env.facts.users; user++) {
      this.up.set(this.map.toSphere(this.userKm[2 * user], this.userKm[2 * user + 1]), 3 * user);
    }
    this.link = new LinkBudget(env.scenario, env.facts.satellite, this.up, this.demandMbit);
  }

  isOf({ userKm, demandMbit }: PlacementObservation): boolean {
    return isSame(this.userKm, userKm) && isSame(this.demandMbit, demandMbit);
  }

  placedDisc({ centreKm, radiusKm }: PlacementObservation, at: number): Footprint {
    return { centre: this.map.toSphere(centreKm[2 * at], centreKm[2 * at + 1]), radiusKm: radiusKm[at] };
  }

  placing({ centre, radiusKm, users }: Position): PlacementAction {
    const action = this.lighting([]);
    action.centreKm.set(this.map.toMapKm(centre));
    action.radiusKm[0] = radiusKm;
    for (const user of users) action.admit[user] = 1;
    return action;
  }

  lighting(positions: readonly number[]): PlacementAction {
    const { beams } = this.env.scenario;
    const lit = new Int32Array(beams.count).fill(-1);
    lit.set(positions);
    const radiusKm = Float64Array.of(beams.minRadiusKm);
    return { centreKm: new Float64Array(2), radiusKm, admit: new Uint8Array(this.env.facts.users), lit };
  }
}
