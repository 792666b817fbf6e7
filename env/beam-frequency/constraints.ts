import type { ReportViolation } from "../core/base-env.js";
import { NONE } from "../core/none.js";
import type { BeamFrequencyAction, BeamFrequencyFacts } from "./types.js";

export const CONSTRAINTS = [
  "attachment",
  "one-beam-per-user",
  "idle-beam",
  "channel-cap",
  "negative-power",
  "eirp-density",
  "power-budget",
  "epfd",
];

/** Rounding in an agent's sums is no violation. */
const TOLERANCE = 1 + 1e-9;

export interface SlotLimits {
  /** [users] */
  userSeat: Int32Array;
  /** [sites, users] */
  epfdSharePerW: Float64Array;
  /** [sites] */
  siteChannel: Int32Array;
}

/** Makes actions feasible. Each repair only lowers power, so none undoes an earlier one. */
export class Repairer {
  /** Reused by every call. */
  private readonly result: BeamFrequencyAction;

  constructor(private readonly facts: BeamFrequencyFacts) {
    this.result = {
      beamUser: new Int32Array(facts.beams),
      powerW: new Float64Array(facts.beams * facts.channels),
    };
  }

  repair(action: BeamFrequencyAction, limits: SlotLimits, report: ReportViolation): BeamFrequencyAction {
    const { satellites, beamsPerSatellite } = this.facts;
    this.result.beamUser.set(action.beamUser);
    this.result.powerW.set(action.powerW);
    for (let seat = 0; seat < satellites; seat++) {
      let totalW = 0;
      for (let beam = seat * beamsPerSatellite; beam < (seat + 1) * beamsPerSatellite; beam++) {
        this.repairUser(beam, seat, limits.userSeat, report);
        totalW += this.repairBeamPower(beam, action.beamUser[beam] === NONE, report);
      }
      this.repairBudget(seat, totalW, report);
      for (let site = 0; site < this.facts.sites; site++) this.repairEpfd(seat, site, limits, report);
    }
    return this.result;
  }

  private repairUser(beam: number, seat: number, userSeat: Int32Array, report: ReportViolation): void {
    const { beamUser } = this.result;
    const user = beamUser[beam];
    if (user === NONE) return;
    if (userSeat[user] !== seat) {
      const detail = `user ${user} of beam ${beam} is not attached to satellite ${seat}`;
      this.idle(beam, "attachment", detail, report);
      return;
    }
    for (let earlier = seat * this.facts.beamsPerSatellite; earlier < beam; earlier++) {
      if (beamUser[earlier] !== user) continue;
      this.idle(beam, "one-beam-per-user", `beams ${earlier} and ${beam} both have user ${user}`, report);
      return;
    }
  }

  /** Apart from the loops, as a closure there would make each round allocate. */
  private idle(beam: number, constraint: string, detail: string, report: ReportViolation): void {
    report(constraint, () => detail);
    this.result.beamUser[beam] = NONE;
  }

  /** Gives the beam's total power. */
  private repairBeamPower(beam: number, wasIdle: boolean, report: ReportViolation): number {
    const { channels, channelsPerBeam, powerCapW } = this.facts;
    const { beamUser, powerW } = this.result;
    const start = beam * channels;
    const end = start + channels;
    let totalW = 0;
    let lit = 0;
    for (let cell = start; cell < end; cell++) {
      if (powerW[cell] < 0 || powerW[cell] > powerCapW * TOLERANCE) this.clampCell(cell, report);
      totalW += powerW[cell];
      if (powerW[cell] > 0) lit++;
    }
    if (beamUser[beam] === NONE) {
      if (lit === 0) return 0;
      if (wasIdle) report("idle-beam", () => `beam ${beam} has power but no user`);
      powerW.fill(0, start, end);
      return 0;
    }
    if (lit <= channelsPerBeam) return totalW;
    report(
      "channel-cap",
      () => `beam ${beam} uses more than ${channelsPerBeam} channels`,
      lit / channelsPerBeam - 1,
    );
    const row = powerW.subarray(start, end);
    const weakestFirst = [...row.keys()].sort((a, b) => row[a] - row[b]);
    for (const channel of weakestFirst.slice(0, channels - channelsPerBeam)) row[channel] = 0;
    return row.reduce((sum, watts) => sum + watts, 0);
  }

  private clampCell(cell: number, report: ReportViolation): void {
    const { powerW } = this.result;
    const { powerCapW } = this.facts;
    const watts = powerW[cell];
    report(
      watts < 0 ? "negative-power" : "eirp-density",
      () => `powerW[${cell}] is ${watts}, outside 0 to ${powerCapW} W`,
      Math.max(-watts, watts - powerCapW) / powerCapW,
    );
    powerW[cell] = watts < 0 ? 0 : powerCapW;
  }

  private repairBudget(seat: number, totalW: number, report: ReportViolation): void {
    const { powerBudgetW, beamsPerSatellite, channels } = this.facts;
    if (totalW <= powerBudgetW * TOLERANCE) return;
    report(
      "power-budget",
      () => `satellite ${seat} uses ${totalW} W of ${powerBudgetW} W`,
      totalW / powerBudgetW - 1,
    );
    const cells = beamsPerSatellite * channels;
    for (let cell = seat * cells; cell < (seat + 1) * cells; cell++)
      this.result.powerW[cell] *= powerBudgetW / totalW;
  }

  private repairEpfd(seat: number, site: number, limits: SlotLimits, report: ReportViolation): void {
    const { beamsPerSatellite, channels } = this.facts;
    const first = seat * beamsPerSatellite;
    const end = first + beamsPerSatellite;
    const share = epfdShare(this.facts, this.result, limits, site, first, end);
    if (share <= TOLERANCE) return;
    report(
      "epfd",
      () => `satellite ${seat} gives site ${site} ${share.toPrecision(4)} times its limit`,
      share - 1,
    );
    for (let beam = first; beam < end; beam++)
      this.result.powerW[beam * channels + limits.siteChannel[site]] /= share;
  }
}

/** The share of a site's limit that a range of beams takes. */
export function epfdShare(
  { channels, users }: BeamFrequencyFacts,
  { beamUser, powerW }: BeamFrequencyAction,
  { epfdSharePerW, siteChannel }: SlotLimits,
  site: number,
  firstBeam: number,
  endBeam: number,
): number {
  let share = 0;
  for (let beam = firstBeam; beam < endBeam; beam++) {
    if (beamUser[beam] === NONE) continue;
    share += powerW[beam * channels + siteChannel[site]] * epfdSharePerW[site * users + beamUser[beam]];
  }
  return share;
}
