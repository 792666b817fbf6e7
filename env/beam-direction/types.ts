import type { EnvView } from "../core/types.js";
import type { Antenna } from "../physics/antennas.js";
import type { GeoPoint } from "../physics/geometry.js";
import type { Disc } from "../scenario/layouts.js";
import type { DirectionScenario } from "./scenarios.js";

export interface DirectionFacts {
  users: number;
  /** Serving satellites. */
  satellites: number;
  /** Of all satellites together. Beam b belongs to satellite floor(b / scenario.satellites.beams). */
  beams: number;
  subchannels: number;
  area: Disc;
  /** The points at which a beam can be aimed. */
  candidates: GeoPoint[];
  antenna: Antenna;
  /** The SINR floor, as a ratio. */
  minSinr: number;
  /** What one subchannel carries in one slot for each bit/s/Hz. */
  mbitPerEfficiency: number;
}

export interface DirectionObservation {
  /** [1] the slot to decide, from 0. */
  slot: Int32Array;
  /** [users, 2] latitude and longitude. */
  userLatLonDeg: Float64Array;
  /** [users] since the episode's start. */
  deliveredMbit: Float64Array;
  /** [periodSlots, satellites, 3] ECEF positions throughout this period; zeros where there is no satellite. */
  satelliteTrackKm: Float64Array;
  /** [satellites, users] a subchannel's SNR for each watt of a beam aimed straight at the user. */
  peakSnrPerW: Float64Array;
  /** [satellites, users] 1 where the satellite is above the elevation floor. */
  visible: Uint8Array;
}

export interface DirectionAction {
  /** [beams] the candidate that each is aimed at, or -1 for off. */
  centre: Int32Array;
  /** [users, subchannels] 1 where the user holds that subchannel of its strongest beam. */
  subchannels: Uint8Array;
  /** [beams] */
  powerW: Float64Array;
}

export interface DirectionOutcome {
  /** The rise in the users' total α-utility. */
  utilityGain: number;
  throughputMbps: number;
  /** [users] in this slot. */
  rateMbps: Float64Array;
  /** The action after repair. */
  applied: DirectionAction;
}

/** A feasible action as the beams see it. */
export interface Allocation {
  /** [beams] */
  centre: Int32Array;
  powerW: Float64Array;
  /** [beams, subchannels] the user, or `NONE`. */
  holder: Int32Array;
  /** [beams, subchannels] meaningful only where there is a holder. */
  sinr: Float64Array;
}

export type DirectionView = EnvView<DirectionObservation, DirectionAction, DirectionScenario, DirectionFacts>;
