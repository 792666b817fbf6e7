import type { CellNetwork } from "../../cells/network.js";
import type { Seats } from "../../cells/seats.js";
import type { Antenna } from "../../physics/antennas.js";
import { RAD_PER_DEG, type Vec3 } from "../../physics/geometry.js";
import { freeSpaceGain, fromDb } from "../../physics/link.js";
import type { RateModel } from "../../physics/rate.js";
import { createAntenna, createRateModel } from "../../scenario/physics-fields.js";
import type { HoppingScenario } from "../scenarios.js";

/** The lines of sight from each seat's satellite to a set of ground points. */
export class Sightlines {
  /** [points, seats, 3] unit vectors. */
  readonly directions: Float64Array;
  /** [points, seats] */
  readonly pathGains: Float64Array;

  constructor(
    points: number,
    private readonly seats: Seats,
    private readonly frequencyHz: number,
  ) {
    this.directions = new Float64Array(3 * points * seats.count);
    this.pathGains = new Float64Array(points * seats.count);
  }

  update(pointsEcefKm: readonly Vec3[]): void {
    const { count, satelliteEcefKm } = this.seats;
    for (let line = 0; line < this.pathGains.length; line++) {
      const point = pointsEcefKm[Math.floor(line / count)];
      const at = 3 * (line % count);
      const x = point[0] - satelliteEcefKm[at];
      const y = point[1] - satelliteEcefKm[at + 1];
      const z = point[2] - satelliteEcefKm[at + 2];
      const rangeKm = Math.sqrt(x * x + y * y + z * z);
      this.directions[3 * line] = x / rangeKm;
      this.directions[3 * line + 1] = y / rangeKm;
      this.directions[3 * line + 2] = z / rangeKm;
      this.pathGains[line] = freeSpaceGain(rangeKm, this.frequencyHz);
    }
  }

  cosAngle(line: number, others: Sightlines, otherLine: number): number {
    const a = this.directions;
    const b = others.directions;
    const i = 3 * line;
    const j = 3 * otherLine;
    return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
  }
}

/** The cosine of an angle beyond which a pattern stays below `gain`, with 3 dB to spare for the scan's steps. */
function cosReach(antenna: Antenna, gain: number): number {
  let angleDeg = 180;
  while (angleDeg > antenna.halfBeamwidthDeg && antenna.gain(Math.cos(angleDeg * RAD_PER_DEG)) < gain / 2) {
    angleDeg /= 1.003;
  }
  return Math.cos(Math.min(180, angleDeg * 1.003) * RAD_PER_DEG);
}

/**
 * The rates of all links, and which pairs conflict. Power control holds every link at the target SNR, so
 * a beam's interference is that SNR times ratios of gains, and powers and noise cancel.
 */
export class Links {
  readonly count: number;
  /** [cells, seats] after rain; 0 out of view. */
  readonly snr: Float64Array;
  /** [cells, seats] */
  readonly slotMbit: Float64Array;
  /** [links, links] */
  readonly conflict: Uint8Array;
  readonly sightlines: Sightlines;

  private readonly satelliteAntenna: Antenna;
  private readonly terminalAntenna: Antenna;
  private readonly rateModel: RateModel;
  private readonly targetSnr: number;
  /** [cells, seats] each beam's power over that which reaches the target: 1 unless `link.snrFromRange`. */
  private readonly powerRatio: Float64Array;
  private readonly peakGain: number;
  /** Beyond this angle a beam's gain is below `farGain`, so that most pairs need no pattern. */
  private readonly cosFar: number;
  private readonly farGain: number;

  constructor(
    private readonly scenario: HoppingScenario,
    private readonly network: CellNetwork,
  ) {
    const { cells, seats } = network;
    const { link, beams } = scenario;
    const frequencyHz = link.frequencyGhz * 1e9;
    this.count = cells.count * seats.count;
    this.snr = new Float64Array(this.count);
    this.powerRatio = new Float64Array(this.count);
    this.slotMbit = new Float64Array(this.count);
    this.conflict = new Uint8Array(this.count * this.count);
    this.sightlines = new Sightlines(cells.count, seats, frequencyHz);
    this.satelliteAntenna = createAntenna(scenario.satelliteAntenna, frequencyHz);
    this.terminalAntenna = createAntenna(scenario.terminalAntenna, frequencyHz);
    this.rateModel = createRateModel(scenario.rateModel);
    this.targetSnr = fromDb(link.snrDb);
    this.peakGain = this.satelliteAntenna.gain(1);
    this.farGain = (this.peakGain * fromDb(link.maxInrDb - link.snrDb)) / (2 * seats.count * beams);
    this.cosFar = cosReach(this.satelliteAntenna, this.farGain);
  }

  /** Call it whenever the seats have moved. */
  update(): void {
    const { cells, seats } = this.network;
    this.sightlines.update(cells.positionsEcefKm);
    for (let link = 0; link < this.count; link++) {
      this.powerRatio[link] = fromDb(this.network.rangeGainDb(link));
      const clearSnr = this.targetSnr * this.powerRatio[link];
      this.snr[link] = seats.elevationDeg[link] > 0 ? clearSnr / fromDb(this.network.rainLossDb(link)) : 0;
      this.slotMbit[link] = this.slotMbitAt(this.snr[link]);
    }
    this.conflict.fill(0);
    for (let victim = 0; victim < this.count; victim++)
      if (seats.elevationDeg[victim] > 0) this.markConflicts(victim);
  }

  slotMbitAt(sinr: number): number {
    return (this.scenario.link.bandwidthMhz * this.scenario.slotMs * this.rateModel.efficiency(sinr)) / 1000;
  }

  /** The clear-sky INR that `source`'s beam gives a receiver of the terminal's gain at the end of a line. */
  beamInr(source: number, lines: Sightlines, line: number): number {
    const gain = this.satelliteAntenna.gain(this.sightlines.cosAngle(source, lines, line));
    const clearSnr = this.targetSnr * this.powerRatio[source];
    return (clearSnr * gain * lines.pathGains[line]) / (this.peakGain * this.sightlines.pathGains[source]);
  }

  /** The paper's (3) for one pair, over the noise. */
  inr(victim: number, source: number): number {
    const seats = this.network.seats.count;
    const line = victim - (victim % seats) + (source % seats);
    return this.beamInr(source, this.sightlines, line) * this.discrimination(victim, line);
  }

  /** A terminal's gain along another line to its cell, over its peak gain. */
  private discrimination(link: number, line: number): number {
    if (link === line) return 1;
    const { terminalAntenna, sightlines } = this;
    return terminalAntenna.gain(sightlines.cosAngle(link, sightlines, line)) / terminalAntenna.gain(1);
  }

  /** The paper's (8): each beam that the cell could hear gets an equal part of the allowed interference. */
  private markConflicts(victim: number): void {
    const { count, conflict, sightlines, peakGain, farGain, cosFar } = this;
    const { count: seats, elevationDeg } = this.network.seats;
    const first = victim - (victim % seats);
    let inView = 0;
    for (let line = first; line < first + seats; line++) if (elevationDeg[line] > 0) inView++;
    const allowedInr = fromDb(this.scenario.link.maxInrDb) / (inView * this.scenario.beams);
    for (let line = first; line < first + seats; line++) {
      if (this.network.seats.satelliteAt(line - first) === undefined) continue;
      const heard = this.targetSnr * this.discrimination(victim, line) * sightlines.pathGains[line];
      const gainPerPathGain = (allowedInr * peakGain) / heard;
      for (let source = line - first; source < count; source += seats) {
        const allowedGain = (gainPerPathGain * sightlines.pathGains[source]) / this.powerRatio[source];
        if (allowedGain >= peakGain || source === line || elevationDeg[source] === 0) continue;
        if (conflict[victim * count + source] === 1) continue;
        const cosine = sightlines.cosAngle(source, sightlines, line);
        if (cosine < cosFar && allowedGain >= farGain) continue;
        if (this.satelliteAntenna.gain(cosine) <= allowedGain) continue;
        conflict[victim * count + source] = 1;
        conflict[source * count + victim] = 1;
      }
    }
  }
}
