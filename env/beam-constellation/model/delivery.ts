// What a feasible plan brings each cell. Terminals are spread evenly over a cell and get equal time, so a beam's
// rate is its mean over the cell's points, and demand at a point that no beam reaches is not served.
import { NONE } from "../../core/none.js";
import type { ServiceLog } from "../../core/service-log.js";
import { lists } from "../constraints.js";
import type { ConstellationScenario } from "../scenarios.js";
import { type ConstellationV1Scenario, isV1, settingsOf } from "../scenarios-v1.js";
import type { BeamLoads, ConstellationFacts, Grants } from "../types.js";
import { Interference } from "./interference.js";
import type { Model } from "./model.js";
import { type Payload, payloadOf } from "./payload.js";
import { layOut, peakOf, type Stay } from "./timetable.js";

export interface StepToServe {
  /** [cells, channels] the repaired action's. */
  link: Int32Array;
  grants: Grants;
  demandMbps: Float64Array;
  /** [cells, channels] absent in the first step, which is free of handovers. */
  lastSatellite: Int32Array | undefined;
}

function countBits(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export class Delivery {
  readonly interference: Interference;
  /** These are [cells], of the latest step. */
  readonly servedMbps: Float64Array;
  readonly handovers: Float64Array;
  /** What the beams would carry, whatever the demand; and what handovers, interference and back-off took off that. */
  readonly rateMbps: Float64Array;
  readonly interruptedMbps: Float64Array;
  readonly interferedMbps: Float64Array;
  readonly backedOffMbps: Float64Array;
  /** What the feeder links took off the served rate. */
  readonly throttledMbps: Float64Array;
  /** The share of the cell's area that a beam reaches, and that one would without interference. */
  readonly reached: Float64Array;
  readonly reachable: Float64Array;
  /** [satellites] what each carries. */
  readonly carriedMbps: Float64Array;
  /** In -v1 only. */
  readonly loads: BeamLoads | undefined;
  private readonly settings: ConstellationV1Scenario;
  private readonly payload: Payload;
  /** [satellites] a factor that holds each one's power within its cap at every instant. */
  private readonly backOff: Float64Array;
  /** [cells, channels] the share of the step that is lit, and the rate over the whole step. */
  private readonly litShare: Float64Array;
  private readonly grantMbps: Float64Array;
  /** [cells] bit masks of points. */
  private readonly reachedPoints: Int32Array;
  private readonly reachablePoints: Int32Array;
  private readonly rangeKmMbps: Float64Array;

  constructor(
    scenario: ConstellationScenario,
    private readonly facts: ConstellationFacts,
    private readonly model: Model,
    private readonly log: ServiceLog,
  ) {
    const { cells, channels, satellites } = facts;
    const zeros = (length: number): Float64Array[] =>
      Array.from({ length: 10 }, () => new Float64Array(length));
    this.settings = settingsOf(scenario);
    this.payload = payloadOf(scenario);
    this.interference = new Interference(this.settings, facts, model.ground, model.links, model.radio);
    [
      this.servedMbps,
      this.handovers,
      this.rateMbps,
      this.interruptedMbps,
      this.interferedMbps,
      this.backedOffMbps,
      this.throttledMbps,
      this.reached,
      this.reachable,
      this.rangeKmMbps,
    ] = zeros(cells);
    this.carriedMbps = new Float64Array(satellites);
    this.backOff = new Float64Array(satellites).fill(1);
    this.litShare = new Float64Array(cells * channels);
    this.grantMbps = new Float64Array(cells * channels);
    this.reachedPoints = new Int32Array(cells);
    this.reachablePoints = new Int32Array(cells);
    if (isV1(scenario))
      this.loads = {
        powerW: new Float64Array(cells * channels),
        rateMbps: new Float64Array(cells * channels),
      };
  }

  /** Fills `step.grants.sinr` and this object's arrays, and logs the step. */
  deliver(step: StepToServe): void {
    const { grants, demandMbps } = step;
    const { log, payload, loads } = this;
    const { stepMs, cells } = this.settings;
    const { links } = this.model;
    for (const values of [
      this.handovers,
      this.rateMbps,
      this.rangeKmMbps,
      this.reachedPoints,
      this.reachablePoints,
    ])
      values.fill(0);
    for (const values of [this.interruptedMbps, this.interferedMbps, this.backedOffMbps, this.throttledMbps])
      values.fill(0);
    this.litShare.set(grants.share);
    const timetable = loads && layOut(grants, payload, payload.slots || Math.floor(1000 * stepMs), true);
    if (timetable) this.holdPower(step, timetable, loads);
    this.interference.solve(grants, this.backOff, (grant, sinrs, snrs) =>
      this.hear(step, grant, sinrs, snrs),
    );
    for (let cell = 0; cell < demandMbps.length; cell++) {
      this.reached[cell] = countBits(this.reachedPoints[cell]) / cells.areaPoints;
      this.reachable[cell] = countBits(this.reachablePoints[cell]) / cells.areaPoints;
      this.servedMbps[cell] = Math.min(this.rateMbps[cell], demandMbps[cell] * this.reached[cell]);
    }
    if (timetable) this.holdFeeders(timetable, loads);
    for (let cell = 0; cell < demandMbps.length; cell++) {
      const rateMbps = this.rateMbps[cell];
      log.offer(cell, (demandMbps[cell] * stepMs) / 1000);
      if (rateMbps > 0)
        log.send(cell, (this.servedMbps[cell] * stepMs) / 1000, this.rangeKmMbps[cell] / rateMbps);
      if (links.satellite[cell * links.perCell] !== NONE) log.cover(cell);
    }
  }

  /** The plan's mean power is within the cap. Where its peak is not, all the satellite's beams back off. */
  private holdPower({ link }: StepToServe, timetable: Map<number, Stay[]>, { powerW }: BeamLoads): void {
    const { channels, links } = this.facts;
    const { guardUs, totalPowerW } = this.payload;
    const askedW = (grant: number): number =>
      this.model.links.powerW[Math.floor(grant / channels) * links + link[grant]];
    powerW.fill(0);
    for (const [satellite, stays] of timetable) {
      this.backOff[satellite] = totalPowerW < Infinity ? Math.min(1, totalPowerW / peakOf(stays, askedW)) : 1;
      for (const { grant } of stays) {
        powerW[grant] = this.backOff[satellite] * askedW(grant);
        this.litShare[grant] -= guardUs / (1000 * this.settings.stepMs);
      }
    }
  }

  private hear(
    { grants, lastSatellite }: StepToServe,
    grant: number,
    sinrs: Float64Array,
    snrs: Float64Array,
  ): void {
    const { channels } = this.facts;
    const { stepMs, handover } = this.settings;
    const { rateModel, channelMhz } = this.model.radio;
    const { satellite, share } = grants;
    const cell = Math.floor(grant / channels);
    const first = cell * channels;
    const count = sinrs.length;
    const backOff = this.backOff[satellite[grant]];
    let [bitPerHz, cleanBitPerHz, fullBitPerHz, product] = [0, 0, 0, 1];
    for (let point = 0; point < count; point++) {
      const efficiency = rateModel.efficiency(sinrs[point]);
      this.log.useLink(cell, sinrs[point], efficiency, share[grant] / count);
      bitPerHz += efficiency / count;
      // The root keeps the product within range.
      product *= count > 1 ? Math.sqrt(Math.sqrt(sinrs[point])) : sinrs[point];
      if (efficiency > 0) this.reachedPoints[cell] |= 1 << point;
      if (!this.loads) continue;
      const clean = rateModel.efficiency(snrs[point]);
      const full = backOff < 1 ? rateModel.efficiency(snrs[point] / backOff) : clean;
      cleanBitPerHz += clean / count;
      fullBitPerHz += full / count;
      if (clean > 0) this.reachablePoints[cell] |= 1 << point;
    }
    grants.sinr[grant] = count > 1 ? product ** (4 / count) : product;
    const isNew = lastSatellite !== undefined && !lists(lastSatellite, first, channels, satellite[grant]);
    if (isNew && !lists(satellite, first, grant - first, satellite[grant])) this.handovers[cell]++;
    const litShare = this.litShare[grant];
    const dwell = litShare * (isNew ? Math.max(0, 1 - handover.interruptionMs / stepMs) : 1);
    const mbps = dwell * channelMhz * bitPerHz;
    this.grantMbps[grant] = mbps;
    this.rateMbps[cell] += mbps;
    this.rangeKmMbps[cell] += mbps * this.interference.rangeKm[grant];
    this.interruptedMbps[cell] += (litShare - dwell) * channelMhz * bitPerHz;
    this.interferedMbps[cell] += litShare * channelMhz * (cleanBitPerHz - bitPerHz);
    this.backedOffMbps[cell] += litShare * channelMhz * (fullBitPerHz - cleanBitPerHz);
  }

  /** Slows all of a satellite's beams alike, until their mean is within its share of the feeder link, and their peak within the link. */
  private holdFeeders(timetable: Map<number, Stay[]>, { rateMbps }: BeamLoads): void {
    const { channels } = this.facts;
    const { feederMbps } = this.payload;
    rateMbps.fill(0);
    this.carriedMbps.fill(0);
    for (const [satellite, stays] of timetable) {
      const own = new Set(stays.map(({ grant }) => grant));
      let meanMbps = 0;
      for (const grant of own) {
        const cell = Math.floor(grant / channels);
        // A cell with more than it needs uses each of its beams alike.
        if (this.grantMbps[grant] > 0) this.grantMbps[grant] *= this.servedMbps[cell] / this.rateMbps[cell];
        meanMbps += this.grantMbps[grant];
        rateMbps[grant] = this.grantMbps[grant] / this.litShare[grant];
      }
      const throttle =
        feederMbps < Infinity && meanMbps > 0
          ? Math.min(
              1,
              (this.model.neighbours.share[satellite] * feederMbps) / meanMbps,
              feederMbps / peakOf(stays, (grant) => rateMbps[grant]),
            )
          : 1;
      this.carriedMbps[satellite] = throttle * meanMbps;
      for (const grant of own) {
        rateMbps[grant] *= throttle;
        this.throttledMbps[Math.floor(grant / channels)] += (1 - throttle) * this.grantMbps[grant];
      }
    }
    for (let cell = 0; cell < this.servedMbps.length; cell++)
      this.servedMbps[cell] = Math.max(0, this.servedMbps[cell] - this.throttledMbps[cell]);
  }
}
