import type { EnvView } from "../core/types.js";
import type { GeoPoint, Vec3 } from "../physics/geometry.js";
import type { PlacementScenario } from "./scenarios.js";

/** There are never more positions than users, so both have `users` rows. Rows not yet placed are 0. */
export interface PlacementObservation {
  /** [users, 2] east and north, on the azimuthal equidistant map about the area's centre. */
  userKm: Float64Array;
  /** [users] */
  demandMbit: Float64Array;
  /** [users] each user's position; -1 while uncovered. */
  positionOf: Int32Array;
  /** [1] users with no position. The hopping starts when it is 0. */
  uncovered: Int32Array;
  /** [1] positions placed. */
  positions: Int32Array;
  /** [users, 2] each position's centre on the map. */
  centreKm: Float64Array;
  /** [users] each position's radius on the ground. */
  radiusKm: Float64Array;
  /** [users] the slots that each position still needs. */
  slotsLeft: Int32Array;
}

/** While a user is uncovered, a step places one disc and ignores `lit`. After that it reads `lit` alone. */
export interface PlacementAction {
  /** [2] on the map. */
  centreKm: Float64Array;
  /** [1] */
  radiusKm: Float64Array;
  /** [users] the disc takes each uncovered user inside it that has a 1 here. */
  admit: Uint8Array;
  /** [beams] the position that each beam lights; -1 for none. */
  lit: Int32Array;
}

export interface PlacementOutcome {
  phase: "placement" | "hopping";
  /** Users that this step covered. */
  covered: number;
  /** Positions that this step lit. */
  lit: number;
  /** This step's share of the metric `positions`. */
  positionsCharged: number;
  /** This step's share of the metric `slots`: the beam time that a disc books, or that a slot leaves idle. */
  slotsCharged: number;
}

export interface PlacementSatellite {
  /** The catalogue number; 0 for the paper's satellite over the centre. */
  id: number;
  name: string;
  positionEcefKm: Vec3;
  altitudeKm: number;
}

export interface PlacementFacts {
  users: number;
  centre: GeoPoint;
  /** Null if none rises over the centre. A user who does not see it is in outage. */
  satellite: PlacementSatellite | null;
}

export type PlacementView = EnvView<PlacementObservation, PlacementAction, PlacementScenario, PlacementFacts>;

/** A disc on the ground. */
export interface Footprint {
  /** On the unit sphere. */
  centre: Vec3;
  radiusKm: number;
}

/** A beam position: a disc and the users that it serves. */
export interface Position extends Footprint {
  users: number[];
}

export interface PlacementState {
  positions: Position[];
  /** [positions] */
  slotsLeft: number[];
  /** The positions lit in each slot so far. */
  pattern: number[][];
}
