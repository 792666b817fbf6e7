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
  /** A file of orbital elements, and the time at which to look at them. */
  elements?: string;
  time?: string;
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
  footprint: number;
}

/** One satellite's part of a plan. Its slots follow each other in `pattern`, and light its own positions only. */
export interface PlannedFootprint extends GeoPoint {
  /** The catalogue number; 0 for one that the plan stands there. */
  satellite: number;
  satelliteName: string;
  altitudeKm: number;
  /** How far it sees. */
  radiusKm: number;
  /** When it is there; null without a constellation. */
  timeUtc: string | null;
  terminals: number;
  positions: number;
  firstSlot: number;
  slots: number;
}

export interface PlannedTerminal extends GeoPoint {
  row: number;
  name: string;
  demandMbit: number;
  /** Null if no satellite sees it. */
  position: number | null;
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
  /** Sums over the footprints; `slots` is for these positions. Null for a solver that proves nothing. */
  proof: { positions: Proof; slots: Proof } | null;
  scenario: PlacementScenario;
  notices: string[];
  footprints: PlannedFootprint[];
  /** The rows that no satellite sees. */
  unserved: number[];
  /** Those in the area, in the file's order. */
  terminals: PlannedTerminal[];
}
