import type { Pending, PlanLeadOutcome } from "../core/plan-lead.js";
import type { EnvView } from "../core/types.js";
import type { Satellite } from "../physics/constellation.js";
import type { Radio } from "../physics/multibeam.js";
import type { BeamFrequencyScenario } from "./scenarios.js";

export interface BeamFrequencyObservation extends Pending<BeamFrequencyAction> {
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
  /** [users, 3] as reported. */
  userEcefKm: Float64Array;
  /** [satellites, 3] zeros while there is none to serve. */
  satelliteEcefKm: Float64Array;
  /** [users, channels] the SINR of one watt aimed at the user, with the other serving beams dark, as last reported. */
  sinrPerW: Float64Array;
  /** [sites, users] the share of the site's EPFD limit that one watt on its channel takes, aimed at the user. */
  epfdSharePerW: Float64Array;
  /** [sites] */
  siteChannel: Int32Array;
  /** [users] only where reports are periodic or late: since the latest was measured. */
  reportAgeMs?: Float64Array;
  /** [users, channels] only with `csi.errorDb`: a Kalman filter's estimate from the reports so far. */
  filteredSinrPerW?: Float64Array;
  /** [users] the σ that the filter expects of its error. */
  filteredErrorDb?: Float64Array;
  /** [users] only with `olla`: what the outer loop takes off the predicted SINR. */
  linkMarginDb?: Float64Array;
  /** [users] only with `olla`: sent, with no word yet of whether they arrived. */
  inFlightBits?: Float64Array;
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

/** What one slot brought about. With `olla`, a block counts once its fate is heard, and all are in the last slot. */
export interface BeamFrequencyOutcome extends PlanLeadOutcome {
  arrivedBits: number;
  sentBits: number;
  droppedBits: number;
  /** At the end of the slot, the bits in flight included. */
  backlogBits: number;
  /** Only with `olla`: the bits that wait, plus each block just heard to be lost, once for each of its slots in flight. */
  backlogCostBits?: number;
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
