// A Kalman filter of each user's reports in dB, taking the channel for a random walk. It reads only the reports and the
// scenario. It is in the observation so that an agent with no memory knows as much as one that keeps the reports.
import { loadParts, type Saved, saveParts } from "../../core/snapshot-codec.js";
import { fromDb, toDb } from "../../physics/link.js";
import type { BeamFrequencyScenario } from "../scenarios.js";
import { intervalSlotsOf, type Setting } from "./setting.js";

/** A report whose mean over the channels is this many σ from the estimate shows a jump: a shadow, or a handover. */
const JUMP_SIGMAS = 4;
/** The variance of a user who has not been heard. */
const UNKNOWN_DB2 = 1e6;

/** The variance of the attenuation's change over one geometry interval, from the moments of a log-normal process. */
export function attenuationStepDb2(scenario: BeamFrequencyScenario): number {
  const { logMean, logSigma, correlationMs } = scenario.fading;
  const correlation = Math.exp((-intervalSlotsOf(scenario) * scenario.slotMs) / correlationMs);
  const square = logSigma * logSigma;
  return 2 * Math.exp(2 * logMean + square) * (Math.exp(square) - Math.exp(correlation * square));
}

/** The variance of a clear mobile terminal's change of level over some slots, and that of its multipath. */
export function mobileChangeDb2(
  { fading, slotMs }: BeamFrequencyScenario,
  slots: number,
): Record<"level" | "multipath", number> {
  if (fading.model !== "mobile" || fading.speedKmPerH === 0) return { level: 0, multipath: 0 };
  const distanceM = (fading.speedKmPerH * slotMs * slots) / 3600;
  return {
    level: -2 * fading.clear.sigmaDb ** 2 * Math.expm1(-distanceM / fading.correlationM),
    multipath: 2 * (10 / Math.LN10) ** 2 * fromDb(fading.multipathDb - fading.clear.meanDb),
  };
}

type Parts = Pick<ReportFilter, "sinrPerW" | "varianceDb2">;

export class ReportFilter {
  /** [users, channels] as of the latest report. */
  readonly sinrPerW: Float64Array;
  /** [users] of its error on each channel. */
  readonly varianceDb2: Float64Array;
  /** [channels] of the report at hand. */
  private readonly surpriseDb: Float64Array;
  private readonly intervalSlots: number;
  private readonly intervalDb2: number;
  private readonly periodDb2: number;
  private readonly noiseDb2: number;
  private readonly periodSlots: number;

  constructor({ facts, scenario }: Setting) {
    this.sinrPerW = new Float64Array(facts.users * facts.channels);
    this.varianceDb2 = new Float64Array(facts.users);
    this.surpriseDb = new Float64Array(facts.channels);
    this.periodSlots = scenario.csi.periodSlots;
    this.intervalSlots = intervalSlotsOf(scenario);
    this.intervalDb2 = attenuationStepDb2(scenario);
    const { level, multipath } = mobileChangeDb2(scenario, this.periodSlots);
    this.periodDb2 = level;
    // The least keeps an error too small to square from dividing 0 by 0.
    this.noiseDb2 = Math.max(1e-30, scenario.csi.errorDb ** 2 + multipath);
  }

  clear(): void {
    this.sinrPerW.fill(0);
    this.varianceDb2.fill(UNKNOWN_DB2);
  }

  /** `reports` is [users, channels]. */
  add(user: number, measuredSlot: number, reports: Float64Array): void {
    const { sinrPerW, surpriseDb, noiseDb2 } = this;
    const channels = surpriseDb.length;
    const row = user * channels;
    if (reports[row] === 0 || sinrPerW[row] === 0) {
      sinrPerW.set(reports.subarray(row, row + channels), row);
      this.varianceDb2[user] = reports[row] === 0 ? UNKNOWN_DB2 : noiseDb2;
      return;
    }
    const intervalOf = (slot: number): number => Math.floor(Math.max(0, slot) / this.intervalSlots);
    const intervals = intervalOf(measuredSlot) - intervalOf(measuredSlot - this.periodSlots);
    let priorDb2 = this.varianceDb2[user] + this.periodDb2 + intervals * this.intervalDb2;
    let meanDb = 0;
    for (let channel = 0; channel < channels; channel++) {
      surpriseDb[channel] = toDb(reports[row + channel] / sinrPerW[row + channel]);
      meanDb += surpriseDb[channel] / channels;
    }
    if (channels * meanDb ** 2 > JUMP_SIGMAS ** 2 * (priorDb2 + noiseDb2)) priorDb2 += meanDb ** 2;
    const gain = priorDb2 / (priorDb2 + noiseDb2);
    for (let channel = 0; channel < channels; channel++)
      sinrPerW[row + channel] *= fromDb(gain * surpriseDb[channel]);
    this.varianceDb2[user] = gain * noiseDb2;
  }

  save(): Saved<Parts> {
    return saveParts({ sinrPerW: this.sinrPerW, varianceDb2: this.varianceDb2 });
  }

  load(state: Saved<Parts>): void {
    loadParts({ sinrPerW: this.sinrPerW, varianceDb2: this.varianceDb2 }, state);
  }
}
