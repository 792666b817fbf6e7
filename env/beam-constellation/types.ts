import type { EnvView } from "../core/types.js";
import type { GeoPoint } from "../physics/geometry.js";
import type { ConstellationScenario } from "./scenarios.js";

export interface ConstellationFacts {
  cells: number;
  /** With two polarisations, twice `payload.channels`: 2k and 2k + 1 are those of frequency k. */
  channels: number;
  /** Places in each cell's list of usable links. */
  links: number;
  /** In the whole constellation. Everywhere else, a satellite is its place in this order. */
  satellites: number;
  /** The most that had a usable link at once, at a few sampled instants. */
  mostSatellitesInView: number;
  /** [satellites] catalogue numbers. */
  satelliteIds: Int32Array;
  /** [cells] each one's centre, with its H3 index as its name. */
  places: (GeoPoint & { name: string })[];
  /** [cells, 3] ECEF. */
  cellKm: Float64Array;
  /** [cells, 3] the local vertical. */
  cellUp: Float64Array;
  /** The scenario's, or the one that was picked. */
  loadMbps: number;
  /** [cells] over a day. */
  meanDemandMbps: Float64Array;
  /** In -v1: all cells' mean demand at its daily peak. */
  busyHourMbps?: number;
  /** In -v1: the steps of the longest pass, after which no link of the free first step is left. */
  passSteps?: number;
}

export interface ConstellationObservation {
  /** [1] the step to plan, from 0. */
  step: Int32Array;
  /** [1] its start, as a Unix time. */
  timeMs: Float64Array;
  /** [cells] in this step. */
  demandMbps: Float64Array;
  /** [satellites, 3] ECEF; zeros for one that is far from every cell. */
  satelliteKm: Float64Array;
  /** [satellites, 3] in the same frame. */
  satelliteKmPerS: Float32Array;
  /** [cells, links] the satellite of each usable link, the highest first; then -1. */
  linkSatellite: Int32Array;
  /** [cells, links] as a power ratio, rain included. In -v1, the one that gives the mean rate over the cell. */
  linkSnr: Float32Array;
  /** [cells, links] */
  linkSinElevation: Float32Array;
  /** [cells, channels] the link that leads to the last step's satellite; -1 for none, or if it is no longer usable. */
  heldLink: Int32Array;
  /** [cells, channels] the last step's share there. */
  heldShare: Float64Array;
  /** [1] how many cells a satellite may take on in this step, besides those that it holds. */
  newCellLimit: Int32Array;
  /** In -v1: [cells, links] the most power that a beam on the link needs in this step. */
  linkPowerW?: Float32Array;
  /** In -v1: [satellites] the part of each one's beams, power and feeder link that the neighbours leave. */
  satelliteShare?: Float64Array;
}

export interface ConstellationAction {
  /** [cells, channels] a place in the cell's row of `linkSatellite`, or -1 for none. */
  link: Int32Array;
  /** [cells, channels] the part of the step for which a beam dwells there. */
  share: Float64Array;
}

/** A step's feasible plan, and what it brought. */
export interface Grants {
  /** [cells, channels] -1 for none. */
  satellite: Int32Array;
  /** [cells, channels] above 0 where there is a satellite. */
  share: Float64Array;
  /** [cells, channels] as a power ratio; a geometric mean over the cell's points; 0 where there is no satellite. */
  sinr: Float64Array;
}

/** What each grant's beam draws while it is lit. Both are [cells, channels]. */
export interface BeamLoads {
  powerW: Float64Array;
  rateMbps: Float64Array;
}

export interface ConstellationOutcome {
  offeredMbps: number;
  servedMbps: number;
  /** The mean over the cells of the α-utility of their served Mbit/s. */
  utility: number;
  /** Pairs of a cell and a satellite that the last step did not have. */
  handovers: number;
  /** [cells] */
  cellServedMbps: Float64Array;
  /** The action after repair. */
  grants: Grants;
}

export type ConstellationView = EnvView<
  ConstellationObservation,
  ConstellationAction,
  ConstellationScenario,
  ConstellationFacts
>;
