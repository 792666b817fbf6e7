// The downlink of satellites whose spot beams are aimed at single terminals, which point back at them.
import type { Antenna } from "./antennas.js";
import { cosAngleAt, distanceKm, dot, normalize, subtract, type Vec3 } from "./geometry.js";
import { fluxDensityWPerM2, freeSpaceGain } from "./link.js";
import type { RateModel } from "./rate.js";

export interface Radio {
  satelliteAntenna: Antenna;
  terminalAntenna: Antenna;
  /** [channels] */
  channelHz: readonly number[];
  channelWidthHz: number;
  /** On one channel. */
  noiseW: number;
  rateModel: RateModel;
}

/** A satellite that the agent does not control. Its beams all have the same power on a given channel. */
export interface Interferer {
  positionKm: Vec3;
  /** Unit vectors. */
  beamDirections: Vec3[];
  /** [channels] of each beam. */
  powerW: ArrayLike<number>;
}

/** A protected receiver. */
export interface Victim {
  positionKm: Vec3;
  pointsAtKm: Vec3;
  antenna: Antenna;
  referenceBandwidthHz: number;
}

function isAboveHorizon(groundKm: Vec3, satelliteKm: Vec3): boolean {
  return dot(groundKm, satelliteKm) > dot(groundKm, groundKm);
}

/** The sum of an interferer's beam gains towards a point on the ground. */
export function summedBeamGain(radio: Radio, interferer: Interferer, groundKm: Vec3): number {
  const direction = normalize(subtract(groundKm, interferer.positionKm));
  let gain = 0;
  for (const beam of interferer.beamDirections) gain += radio.satelliteAntenna.gain(dot(beam, direction));
  return gain;
}

/**
 * Overwrites `channels` [channels], which holds the terminal's attenuation as power ratios, with the SINR
 * of one watt aimed at it against noise and the interferers. Attenuation weakens their signals too.
 */
export function applyLinkBudget(
  radio: Radio,
  terminalKm: Vec3,
  satelliteKm: Vec3,
  interferers: readonly Interferer[],
  channels: Float64Array,
): void {
  const { satelliteAntenna, terminalAntenna, channelHz, noiseW } = radio;
  // At 1 Hz: the frequency is a common factor, put in for each channel below.
  const signalGain =
    satelliteAntenna.gain(1) *
    terminalAntenna.gain(1) *
    freeSpaceGain(distanceKm(terminalKm, satelliteKm), 1);
  const interferenceGains = interferers.map((interferer) => {
    if (!isAboveHorizon(terminalKm, interferer.positionKm)) return 0;
    const receiveGain = terminalAntenna.gain(cosAngleAt(terminalKm, satelliteKm, interferer.positionKm));
    const pathGain = freeSpaceGain(distanceKm(terminalKm, interferer.positionKm), 1);
    return summedBeamGain(radio, interferer, terminalKm) * receiveGain * pathGain;
  });
  for (let channel = 0; channel < channels.length; channel++) {
    let interference = 0;
    for (let other = 0; other < interferers.length; other++) {
      interference += interferenceGains[other] * interferers[other].powerW[channel];
    }
    const common = channels[channel] / (channelHz[channel] * channelHz[channel]);
    channels[channel] = (signalGain * common) / (noiseW + interference * common);
  }
}

/** The EPFD in the victim's reference bandwidth, in W/m², of one watt of EIRP spread over a channel. */
export function epfdPerEirp(radio: Radio, victim: Victim, satelliteKm: Vec3): number {
  if (!isAboveHorizon(victim.positionKm, satelliteKm)) return 0;
  const { antenna, positionKm } = victim;
  const discrimination =
    antenna.gain(cosAngleAt(positionKm, victim.pointsAtKm, satelliteKm)) / antenna.gain(1);
  const bandShare = Math.min(1, victim.referenceBandwidthHz / radio.channelWidthHz);
  return fluxDensityWPerM2(bandShare, distanceKm(positionKm, satelliteKm)) * discrimination;
}

/** Above this many terminals, a table of all pairs would cost more than it saves. */
const MAX_TABULATED_TERMINALS = 512;

/** How strongly a beam aimed at one terminal reaches another, relative to that one's own beam. */
export class Coupling {
  /** [terminals, 3] unit vectors from each terminal's satellite to it. */
  private readonly directions: Float64Array;
  /** [terminals, 3] the same along each one's beam. */
  private boresights: Float64Array;
  /** [terminals] of each one's own beam towards it. */
  private readonly inverseOwnGain: Float64Array;
  /** [victim, aim] filled as asked for; 0 until then. */
  private readonly table: Float64Array | undefined;
  private readonly inversePeakGain: number;
  private readonly satelliteOf: Int32Array;
  private terminalsKm: readonly Vec3[] = [];
  private aimsKm: readonly Vec3[] = [];
  private satellitesKm: readonly Vec3[] = [];

  constructor(
    private readonly radio: Radio,
    private readonly terminals: number,
  ) {
    this.directions = new Float64Array(3 * terminals);
    this.boresights = this.directions;
    this.inverseOwnGain = new Float64Array(terminals);
    this.satelliteOf = new Int32Array(terminals);
    this.table = terminals <= MAX_TABULATED_TERMINALS ? new Float64Array(terminals * terminals) : undefined;
    this.inversePeakGain = 1 / radio.satelliteAntenna.gain(1);
  }

  /**
   * `satelliteOf` [terminals] is negative for a terminal with no satellite, which must not be asked about.
   * `aimsKm` [terminals] is a point on the axis of each one's beam, if beams miss their terminals.
   */
  setGeometry(
    terminalsKm: readonly Vec3[],
    satellitesKm: readonly Vec3[],
    satelliteOf: ArrayLike<number>,
    aimsKm = terminalsKm,
  ): void {
    this.aimsKm = aimsKm;
    this.boresights = aimsKm === terminalsKm ? this.directions : new Float64Array(3 * this.terminals);
    this.inverseOwnGain.fill(this.inversePeakGain);
    this.terminalsKm = terminalsKm;
    this.satellitesKm = satellitesKm;
    this.satelliteOf.set(satelliteOf);
    this.table?.fill(0);
    for (let terminal = 0; terminal < this.terminals; terminal++) {
      if (satelliteOf[terminal] < 0) continue;
      const direction = normalize(subtract(terminalsKm[terminal], satellitesKm[satelliteOf[terminal]]));
      for (let axis = 0; axis < 3; axis++) this.directions[3 * terminal + axis] = direction[axis];
      if (aimsKm === terminalsKm) continue;
      const boresight = normalize(subtract(aimsKm[terminal], satellitesKm[satelliteOf[terminal]]));
      this.boresights.set(boresight, 3 * terminal);
      this.inverseOwnGain[terminal] =
        1 / this.radio.satelliteAntenna.gain(Math.min(1, dot(direction, boresight)));
    }
  }

  /** The share of its beam's peak gain that a terminal gets. */
  pointingGain(terminal: number): number {
    return this.inversePeakGain / this.inverseOwnGain[terminal];
  }

  between(victim: number, aim: number): number {
    const { table } = this;
    if (table === undefined) return this.compute(victim, aim);
    const known = table[victim * this.terminals + aim];
    return known > 0 ? known : this.tabulate(table, victim, aim);
  }

  private tabulate(table: Float64Array, victim: number, aim: number): number {
    const coupling = this.compute(victim, aim);
    table[victim * this.terminals + aim] = coupling;
    const isMutual =
      this.boresights === this.directions && this.satelliteOf[victim] === this.satelliteOf[aim];
    if (isMutual) table[aim * this.terminals + victim] = coupling;
    return coupling;
  }

  private compute(victim: number, aim: number): number {
    if (this.satelliteOf[victim] !== this.satelliteOf[aim]) return this.acrossSatellites(victim, aim);
    const { directions, boresights } = this;
    const cosOffAxis =
      directions[3 * victim] * boresights[3 * aim] +
      directions[3 * victim + 1] * boresights[3 * aim + 1] +
      directions[3 * victim + 2] * boresights[3 * aim + 2];
    return this.radio.satelliteAntenna.gain(cosOffAxis) * this.inverseOwnGain[victim];
  }

  private acrossSatellites(victim: number, aim: number): number {
    const { satelliteAntenna, terminalAntenna } = this.radio;
    const victimKm = this.terminalsKm[victim];
    const ownKm = this.satellitesKm[this.satelliteOf[victim]];
    const otherKm = this.satellitesKm[this.satelliteOf[aim]];
    if (!isAboveHorizon(victimKm, otherKm)) return 0;
    const transmit = satelliteAntenna.gain(cosAngleAt(otherKm, victimKm, this.aimsKm[aim]));
    const receive = terminalAntenna.gain(cosAngleAt(victimKm, ownKm, otherKm)) / terminalAntenna.gain(1);
    const path = (distanceKm(victimKm, ownKm) / distanceKm(victimKm, otherKm)) ** 2;
    return transmit * this.inverseOwnGain[victim] * receive * path;
  }
}

/**
 * out[firstOut + k] = Σ_j weights[row + j] · cells[j · beamStride + k · channelStride], for every channel k.
 * Four sums at once keep the adder busy.
 */
export function weighBeams(
  weights: Float64Array,
  row: number,
  beams: number,
  cells: Float64Array,
  beamStride: number,
  channelStride: number,
  out: Float64Array,
  firstOut: number,
): void {
  const channels = (cells.length / beams) | 0;
  let channel = 0;
  for (; channel + 4 <= channels; channel += 4) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let place = row, cell = channel * channelStride; place < row + beams; place++, cell += beamStride) {
      const weight = weights[place];
      first += weight * cells[cell];
      second += weight * cells[cell + channelStride];
      third += weight * cells[cell + 2 * channelStride];
      fourth += weight * cells[cell + 3 * channelStride];
    }
    out[firstOut + channel] = first;
    out[firstOut + channel + 1] = second;
    out[firstOut + channel + 2] = third;
    out[firstOut + channel + 3] = fourth;
  }
  for (; channel < channels; channel++) {
    let sum = 0;
    for (let beam = 0; beam < beams; beam++)
      sum += weights[row + beam] * cells[beam * beamStride + channel * channelStride];
    out[firstOut + channel] = sum;
  }
}

/** A product of this many (1 + SINR) factors stays far from overflow. */
const FACTORS_PER_LOGARITHM = 8;

/** The SINR and rate of every beam in one slot. */
export class BeamRates {
  /** [beams, channels] */
  readonly sinr: Float64Array;
  /** [beams] */
  readonly rateBps: Float64Array;
  /** [beams] of the victim at hand. */
  private readonly couplings: Float64Array;

  constructor(
    private readonly radio: Radio,
    beams: number,
  ) {
    this.sinr = new Float64Array(beams * radio.channelHz.length);
    this.rateBps = new Float64Array(beams);
    this.couplings = new Float64Array(beams);
  }

  /** `beamTerminal` [beams] is negative for an idle beam; `powerW` is [beams, channels]; `sinrPerW` [terminals, channels]. */
  compute(beamTerminal: Int32Array, powerW: Float64Array, sinrPerW: Float64Array, coupling: Coupling): void {
    const { sinr, rateBps, couplings } = this;
    const channels = this.radio.channelHz.length;
    const beams = beamTerminal.length;
    for (let beam = 0; beam < beams; beam++) {
      const terminal = beamTerminal[beam];
      const row = beam * channels;
      if (terminal < 0) {
        sinr.fill(0, row, row + channels);
        rateBps[beam] = 0;
        continue;
      }
      for (let other = 0; other < beams; other++) {
        const aim = beamTerminal[other];
        couplings[other] = aim < 0 || other === beam ? 0 : coupling.between(terminal, aim);
      }
      weighBeams(couplings, 0, beams, powerW, channels, 1, sinr, row);
      for (let channel = 0; channel < channels; channel++) {
        const gain = sinrPerW[terminal * channels + channel];
        sinr[row + channel] = (gain * powerW[row + channel]) / (1 + gain * sinr[row + channel]);
      }
      rateBps[beam] = this.radio.channelWidthHz * this.summedEfficiency(row, row + channels);
    }
  }

  private summedEfficiency(start: number, end: number): number {
    const { rateModel } = this.radio;
    let efficiency = 0;
    if (!rateModel.isShannon) {
      for (let cell = start; cell < end; cell++) efficiency += rateModel.efficiency(this.sinr[cell]);
      return efficiency;
    }
    // Shannon's logarithms add, so one serves several channels.
    for (let first = start; first < end; first += FACTORS_PER_LOGARITHM) {
      let product = 1;
      const last = Math.min(end, first + FACTORS_PER_LOGARITHM);
      for (let cell = first; cell < last; cell++) product *= 1 + this.sinr[cell];
      efficiency += rateModel.efficiency(product - 1);
    }
    return efficiency;
  }
}
