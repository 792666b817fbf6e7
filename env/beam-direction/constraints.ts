// Constraints (15b) to (15m). The action's form gives (15e), (15l) and (15m), and (15b) implies (15d).

import type { ReportViolation } from "../core/base-env.js";
import { NONE } from "../core/none.js";
import { toDb } from "../physics/link.js";
import type { Channel } from "./model/channel.js";
import type { DirectionScenario } from "./scenarios.js";
import type { Allocation, DirectionAction, DirectionFacts } from "./types.js";

export const CONSTRAINTS = [
  "shared-centre",
  "beam-power",
  "satellite-power",
  "elevation",
  "subchannel-cap",
  "shared-subchannel",
  "sinr-floor",
];

/** Rounding by which a power or an SINR may pass its limit, so that a repaired action needs no repair. */
const TOLERANCE = 1e-9;

export function emptyAllocation({ beams, subchannels }: DirectionFacts): Allocation {
  return {
    centre: new Int32Array(beams).fill(NONE),
    powerW: new Float64Array(beams),
    holder: new Int32Array(beams * subchannels).fill(NONE),
    sinr: new Float64Array(beams * subchannels),
  };
}

export class Constraints {
  /** [beams] where each aimed beam's row of the channel starts. */
  private readonly rows: Int32Array;
  /** [users] */
  private readonly beamOf: Int32Array;
  private readonly strongest: Float64Array;
  /** [beams] those that use the subchannel in hand. */
  private readonly sharers: Int32Array;

  constructor(
    private readonly scenario: DirectionScenario,
    private readonly facts: DirectionFacts,
    private readonly channel: Channel,
  ) {
    this.rows = new Int32Array(facts.beams);
    this.beamOf = new Int32Array(facts.users);
    this.strongest = new Float64Array(facts.users);
    this.sharers = new Int32Array(facts.beams);
  }

  /** Writes the feasible form of `action`, with its SINRs, into `result`. */
  repair(action: DirectionAction, result: Allocation, report: ReportViolation): void {
    this.aimBeams(action.centre, result.centre, report);
    this.limitPower(action.powerW, result, report);
    this.associate(result.centre);
    this.grantSubchannels(action.subchannels, result.holder, report);
    for (let subchannel = 0; subchannel < this.facts.subchannels; subchannel++) {
      this.holdSinrFloor(subchannel, result, report);
    }
  }

  /** (15f): of beams with one centre, the first keeps it and the others are off. */
  private aimBeams(wanted: Int32Array, centre: Int32Array, report: ReportViolation): void {
    for (let beam = 0; beam < centre.length; beam++) {
      const first = wanted[beam] === NONE ? beam : wanted.indexOf(wanted[beam]);
      centre[beam] = first === beam ? wanted[beam] : NONE;
      if (first === beam) continue;
      report("shared-centre", () => `beams ${first} and ${beam} are both aimed at candidate ${wanted[beam]}`);
    }
  }

  /** (15g) and (15i) by clipping, then (15h) by scaling. A beam that is off draws nothing. */
  private limitPower(wantedW: Float64Array, { centre, powerW }: Allocation, report: ReportViolation): void {
    const { beams, maxBeamPowerW, maxPowerW } = this.scenario.satellites;
    for (let first = 0; first < powerW.length; first += beams) {
      let totalW = 0;
      for (let beam = first; beam < first + beams; beam++) {
        if (wantedW[beam] < 0 || wantedW[beam] > maxBeamPowerW * (1 + TOLERANCE)) {
          report(
            "beam-power",
            () => `beam ${beam} has ${wantedW[beam]} W, outside 0 to ${maxBeamPowerW} W`,
            Math.max(-wantedW[beam], wantedW[beam] - maxBeamPowerW) / maxBeamPowerW,
          );
        }
        powerW[beam] = centre[beam] === NONE ? 0 : Math.max(0, Math.min(maxBeamPowerW, wantedW[beam]));
        totalW += powerW[beam];
      }
      if (totalW <= maxPowerW * (1 + TOLERANCE)) continue;
      report(
        "satellite-power",
        () => `satellite ${first / beams} sends ${totalW} W, over ${maxPowerW} W`,
        totalW / maxPowerW - 1,
      );
      for (let beam = first; beam < first + beams; beam++) powerW[beam] *= maxPowerW / totalW;
    }
  }

  /** (8), among satellites above the elevation floor. Reference signals are equal, so power plays no part. */
  private associate(centre: Int32Array): void {
    const { beamOf, strongest, channel } = this;
    const { snrPerW, visible } = channel;
    const { users } = this.facts;
    beamOf.fill(NONE);
    strongest.fill(0);
    for (let beam = 0; beam < centre.length; beam++) {
      if (centre[beam] === NONE) continue;
      const satellite = Math.floor(beam / this.scenario.satellites.beams);
      const row = channel.row(satellite, centre[beam]);
      this.rows[beam] = row;
      for (let user = 0; user < users; user++) {
        if (snrPerW[row + user] <= strongest[user] || !visible[satellite * users + user]) continue;
        strongest[user] = snrPerW[row + user];
        beamOf[user] = beam;
      }
    }
  }

  /** (15j), (15b) and (15c). Users are taken in order, and keep their lowest free subchannels. */
  private grantSubchannels(wanted: Uint8Array, holder: Int32Array, report: ReportViolation): void {
    const { users, subchannels } = this.facts;
    const { maxPerUser } = this.scenario.spectrum;
    holder.fill(NONE);
    for (let user = 0; user < users; user++) {
      const beam = this.beamOf[user];
      let [asked, held] = [0, 0];
      for (let subchannel = 0; subchannel < subchannels; subchannel++) {
        if (!wanted[user * subchannels + subchannel]) continue;
        asked++;
        if (beam === NONE || held === maxPerUser) continue;
        const link = beam * subchannels + subchannel;
        if (holder[link] === NONE) {
          holder[link] = user;
          held++;
        } else reportShared(report, holder[link], user, beam, subchannel);
      }
      if (asked > 0 && beam === NONE) {
        report("elevation", () => `user ${user} has subchannels, but sees no aimed beam above the floor`);
      } else if (asked > maxPerUser) {
        report(
          "subchannel-cap",
          () => `user ${user} has ${asked} subchannels, over ${maxPerUser}`,
          asked / maxPerUser - 1,
        );
      }
    }
  }

  /** (10), (11) and (15k): the worst link of a subchannel is dropped until all the rest reach the floor. */
  private holdSinrFloor(subchannel: number, allocation: Allocation, report: ReportViolation): void {
    const { holder, powerW, sinr } = allocation;
    const { beams, subchannels, minSinr } = this.facts;
    const { rows, sharers } = this;
    const { snrPerW } = this.channel;
    for (;;) {
      let count = 0;
      for (let beam = 0; beam < beams; beam++) {
        if (holder[beam * subchannels + subchannel] !== NONE) sharers[count++] = beam;
      }
      let [worst, worstSinr] = [NONE, minSinr * (1 - TOLERANCE)];
      for (let own = 0; own < count; own++) {
        const beam = sharers[own];
        const link = beam * subchannels + subchannel;
        const user = holder[link];
        let disturbance = 1;
        for (let other = 0; other < count; other++) {
          if (other !== own) disturbance += powerW[sharers[other]] * snrPerW[rows[sharers[other]] + user];
        }
        sinr[link] = (powerW[beam] * snrPerW[rows[beam] + user]) / disturbance;
        if (sinr[link] < worstSinr) [worst, worstSinr] = [link, sinr[link]];
      }
      if (worst === NONE) return;
      reportWeak(report, holder[worst], subchannel, worstSinr, minSinr);
      holder[worst] = NONE;
    }
  }
}

// These two stand apart so that the inner loops capture nothing in a closure, which would slow them.
function reportShared(report: ReportViolation, a: number, b: number, beam: number, subchannel: number): void {
  report("shared-subchannel", () => `users ${a} and ${b} both hold subchannel ${subchannel} of beam ${beam}`);
}

function reportWeak(
  report: ReportViolation,
  user: number,
  subchannel: number,
  sinr: number,
  floor: number,
): void {
  report(
    "sinr-floor",
    () => {
      const [foundDb, floorDb] = [sinr, floor].map((ratio) => toDb(ratio).toFixed(2));
      return `user ${user} has an SINR of ${foundDb} dB on subchannel ${subchannel}, under ${floorDb} dB`;
    },
    1 - sinr / floor,
  );
}
