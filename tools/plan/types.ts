import type { PlacementScenario } from "../../env/beam-placement/scenarios.js";
import type { GeoPoint } from "../../env/physics/geometry.js";

export interface PlanRequest {
  /** The terminals, as CSV or GeoJSON. */
  file: string;
  /** An agent of BeamPlacement-v0: a name, a checkpoint or a module. */
  solver?: string;
  maxRadiusKm?: number;
  minRadiusKm?: number;
  beams?: number;
  /** With either of these two, only the terminals in that disc are planned for. */
  at?: GeoPoint;
  areaRadiusKm?: number;
  demandMbit?: number;
  timeLimitS?: number;
  /** Any other setting of BeamPlacement-v0, by dotted path. */
  set?: Record<string, unknown>;
}

export interface PlannedPosition extends GeoPoint {
  radiusKm: number;
  /** Data rows of the file, from 0, rising. */
  users: number[];
  slots: number;
  demandMbit: number;
  /** Of its worst terminal. */
  snrDb: number;
}

export interface PlannedTerminal extends GeoPoint {
  row: number;
  name: string;
  demandMbit: number;
  position: number;
}

/** What `exact` proved of a count. */
export interface Proof {
  found: number;
  lowerBound: number;
  /** (found - lowerBound) / found; 0 when proven. */
  gap: number;
}

export interface Plan {
  format: "leo-beam-gym/plan";
  version: 1;
  solver: string;
  positions: PlannedPosition[];
  /** The positions lit in each slot. */
  pattern: number[][];
  /** `slots` is for these positions. Null for a solver that proves nothing. */
  proof: { positions: Proof; slots: Proof } | null;
  scenario: PlacementScenario;
  notices: string[];
  /** Those planned for, in the file's order. */
  terminals: PlannedTerminal[];
}
