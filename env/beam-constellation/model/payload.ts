// A satellite's beams, power and time, in the units that the model counts them in.
import { fromDb } from "../../physics/link.js";
import type { ConstellationScenario } from "../scenarios.js";
import { settingsOf } from "../scenarios-v1.js";

export interface Payload {
  /** Of an action. With two polarisations, 2k and 2k + 1 are those of frequency k. */
  channels: number;
  /** [channels] the beams on each. */
  poolBeams: Int32Array;
  beams: number;
  /** What a beam leaks into the other polarisation; 0 if there is none. */
  crossPolar: number;
  /** Infinity where there is no cap. */
  totalPowerW: number;
  feederMbps: number;
  /** A step's shares are whole slots, each a guard time and the least dwell. 0 if shares are continuous. */
  slots: number;
  guardUs: number;
  maxSatellites: number;
}

export function payloadOf(scenario: ConstellationScenario): Payload {
  const { payload, stepMs, cells } = settingsOf(scenario);
  const { polarisations, beamsPerChannel } = payload;
  const channels = payload.channels * polarisations;
  const guardUs = Math.ceil(1000 * payload.guardMs - 1e-6);
  const slotUs = guardUs + Math.max(1, Math.ceil(1000 * payload.minDwellMs - 1e-6));
  return {
    channels,
    // The first polarisation has the odd beam.
    poolBeams: Int32Array.from({ length: channels }, (_, channel) =>
      Math.ceil((beamsPerChannel - (channel % polarisations)) / polarisations),
    ),
    beams: payload.channels * beamsPerChannel,
    crossPolar: polarisations > 1 ? fromDb(-payload.crossPolarDb) : 0,
    totalPowerW: payload.totalPowerW ?? Infinity,
    feederMbps: payload.feederMbps ?? Infinity,
    slots: slotUs > 1 ? Math.floor(Math.floor(1000 * stepMs) / slotUs) : 0,
    guardUs,
    maxSatellites: cells.maxSatellites,
  };
}

/** The whole slots in a share. One that was meant to be whole keeps its last slot. */
export function wholeSlots(share: number, slots: number): number {
  return Math.floor(share * slots + 1e-6);
}
