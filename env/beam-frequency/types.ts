import type { EnvView } from "../core/types.js";
import type { Satellite } from "../physics/constellation.js";
import type { Radio } from "../physics/multibeam.js";
import type { BeamFrequencyScenario } from "./scenarios.js";

export interface BeamFrequencyObservation {
  /** [1] slots finished. */
  slot: Int32Array;
  /** [users] this slot's arrivals included. */
  queueBits: Float64Array;
  /** [users] */
  queuePackets: Int32Array;
  /** [users] how long the oldest packet has waited; 0 if it has just arrived. */
  headWaitMs: Float64Array;
  /** [users] since the episode's start. */
  sentBits: Float64Array;
  /** [users] which serving satellite each is attached to, or -1. */
  userSatellite: Int32Array;
  /** [users, 3] */
  userEcefKm: Float64Array;
  /** [satellites, 3] zeros while there is none to serve. */
  satelliteEcefKm: Float64Array;
  /** [users, channels] the SINR of one watt aimed at the user, with the other serving beams dark. */
  sinrPerW: Float64Array;
  /** [sites, users] the share of the site's EPFD limit that one watt on its channel takes, aimed at the user. */
  epfdSharePerW: Float64Array;
  /** [sites] */
  siteChannel: Int32Array;
}

export interface BeamFrequencyAction {
  /** [satellites * beams] each beam's user, or -1. Satellite 0's beams come first. */
  beamUser: Int32Array;
  /** [satellites * beams, channels] */
  powerW: Float64Array;
}

export interface BeamFrequencyFacts {
  users: number;
  /** Serving satellites. */
  satellites: number;
  beamsPerSatellite: number;
  /** Of all serving satellites. */
  beams: number;
  channels: number;
  channelsPerBeam: number;
  sites: number;
  /** Each satellite's. */
  powerBudgetW: number;
  /** On one channel of one beam, from the EIRP density. */
  powerCapW: number;
  slotMs: number;
  packetBits: number;
  /** [users] */
  meanPacketsPerSlot: Float64Array;
  radio: Radio;
  constellation: readonly Satellite[];
}

/** What one slot brought about. */
export interface BeamFrequencyOutcome {
  arrivedBits: number;
  sentBits: number;
  droppedBits: number;
  /** At the end of the slot. */
  backlogBits: number;
  /** The packet latency that this slot added, over the mean arrivals of a slot. Its mean is about `latencyMs`. */
  latencyCostMs: number;
  /** Of the users' mean throughputs so far. */
  alphaUtility: number;
  /** Users who changed satellite after this slot. */
  handovers: number;
  /** `droppedBits` over the mean arrivals of a slot. Its mean is about `dropRate`. */
  droppedShare: number;
}

export type BeamFrequencyView = EnvView<
  BeamFrequencyObservation,
  BeamFrequencyAction,
  BeamFrequencyScenario,
  BeamFrequencyFacts
>;
