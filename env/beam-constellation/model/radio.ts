// The link budget, with every power as a multiple of the terminal's noise.
import type { Antenna } from "../../physics/antennas.js";
import { EARTH_RADIUS_KM, RAD_PER_DEG, slantRangeKm } from "../../physics/geometry.js";
import { fluxDensityWPerM2, freeSpaceGain, fromDb, noisePowerW } from "../../physics/link.js";
import { PatternTable } from "../../physics/pattern-table.js";
import { type RateModel, withMargin } from "../../physics/rate.js";
import { createAntenna, createRateModel, rainAttenuationDb } from "../../scenario/physics-fields.js";
import type { ConstellationScenario } from "../scenarios.js";
import { type ConstellationV1Scenario, settingsOf } from "../scenarios-v1.js";
import { areaPoints } from "./cell-area.js";
import { payloadOf } from "./payload.js";

const FLUX_REFERENCE_HZ = 4000;
/** Tables over the sine of the elevation have this many intervals. */
const INTERVALS = 512;
/** The rain model starts here. */
const LEAST_RAIN_ELEVATION_DEG = 5;
/** The table of the area's loss reaches a cell of this many half beamwidths. */
const MOST_CELL_WIDTHS = 64;
/** Of a loaded satellite: where its cells lie between the floor and the zenith, and noise and interference over noise. */
const TYPICAL_HEIGHT = 0.3;
const TYPICAL_DISTURBANCE = 1.2;

function tabulate(valueAt: (sinElevation: number) => number): Float64Array {
  return Float64Array.from({ length: INTERVALS + 2 }, (_, entry) => valueAt(Math.min(1, entry / INTERVALS)));
}

function interpolate(table: Float64Array, sinElevation: number): number {
  const position = sinElevation * INTERVALS;
  const entry = position | 0;
  return table[entry] + (position - entry) * (table[entry + 1] - table[entry]);
}

/** An antenna's gain over its peak gain. */
export class Pattern {
  private readonly table: PatternTable;
  private readonly perPeak: number;

  constructor(readonly antenna: Antenna) {
    this.table = new PatternTable(antenna);
    this.perPeak = 1 / antenna.gain(1);
  }

  gain(cosOffAxis: number): number {
    return this.table.gain(cosOffAxis) * this.perPeak;
  }
}

export class Radio {
  readonly beam: Pattern;
  readonly terminal: Pattern;
  readonly rateModel: RateModel;
  readonly channelMhz: number;
  /** Beyond this range the cap on EIRP holds the flux under its target. */
  readonly cappedFromKm: number;
  /** Whether beams widen off nadir. */
  readonly broadens: boolean;
  private readonly scenario: ConstellationV1Scenario;
  private readonly clearSnr: Float64Array;
  /** By the cosine of the angle off nadir. */
  private readonly scanGains: Float64Array | undefined;
  /** By the square root of a cell's angular radius over `mostCellRad`. */
  private readonly areaGains: Float64Array | undefined;
  private readonly mostCellRad: number;
  /** A beam's power over the square of its range, at nadir and under the cap. */
  private readonly wattsPerKm2: number;
  /** By whole degrees of latitude. */
  private readonly fades = new Map<number, Float64Array>();
  private readonly frequencyHz: number;

  constructor(given: ConstellationScenario) {
    const scenario = settingsOf(given);
    const { payload, link, cells } = scenario;
    this.scenario = scenario;
    this.frequencyHz = payload.frequencyGhz * 1e9;
    this.beam = new Pattern(createAntenna(scenario.satelliteAntenna, this.frequencyHz));
    this.terminal = new Pattern(createAntenna(scenario.terminalAntenna, this.frequencyHz));
    this.rateModel = withMargin(createRateModel(scenario.rateModel), link.marginDb, link.rollOff);
    this.channelMhz = payload.channelWidthMhz;
    // The flux is held, so any range gives the same power.
    const eirpW = fromDb(payload.fluxDbwM2) / fluxDensityWPerM2(1, 1);
    const [terminalGain, noiseK] =
      link.gOverTDbPerK === null
        ? [this.terminal.antenna.gain(1), link.noiseTemperatureK]
        : [fromDb(link.gOverTDbPerK), 1];
    const receivedW = eirpW * freeSpaceGain(1, this.frequencyHz) * terminalGain;
    const zenithSnr = receivedW / noisePowerW(noiseK, FLUX_REFERENCE_HZ);
    this.clearSnr = tabulate((sinElevation) => zenithSnr * sinElevation ** link.scanExponent);
    const eirpWPerMhz = (eirpW * 1e6) / FLUX_REFERENCE_HZ;
    this.cappedFromKm = Math.sqrt(fromDb(payload.maxEirpDensityDbwPerMhz ?? Infinity) / eirpWPerMhz);
    this.wattsPerKm2 = (eirpWPerMhz * this.channelMhz) / this.beam.antenna.gain(1);
    this.broadens = payload.beamBroadening;
    if (payload.scanExponent > 0) this.scanGains = tabulate((cosine) => cosine ** payload.scanExponent);
    this.mostCellRad = MOST_CELL_WIDTHS * this.beam.antenna.halfBeamwidthDeg * RAD_PER_DEG;
    if (cells.areaPoints > 1)
      this.areaGains = this.tabulateAreaGains(areaPoints(cells.areaPoints), zenithSnr);
  }

  /** The flux at a cell's centre, over its target. */
  fluxShare(rangeKm: number): number {
    return rangeKm > this.cappedFromKm ? (this.cappedFromKm / rangeKm) ** 2 : 1;
  }

  /** The array's gain towards a direction, over that at nadir. */
  scanGain(cosOffNadir: number): number {
    return this.scanGains ? interpolate(this.scanGains, Math.min(1, Math.max(0.01, cosOffNadir))) : 1;
  }

  /** Of one beam on one channel. */
  beamPowerW(rangeKm: number, cosOffNadir: number): number {
    return (this.wattsPerKm2 * Math.min(rangeKm, this.cappedFromKm) ** 2) / this.scanGain(cosOffNadir);
  }

  /** About what a cell's area takes off the SNR of its centre: the factor that gives its mean Shannon rate. */
  areaGain(discKm: number, rangeKm: number, sinElevation: number, cosOffNadir: number): number {
    if (!this.areaGains) return 1;
    // Along the line of sight the cell is foreshortened, and the beam may be wider.
    const squash = this.broadens ? sinElevation * cosOffNadir : sinElevation;
    const cellRad = (discKm / rangeKm) * Math.sqrt((1 + squash * squash) / 2);
    return interpolate(this.areaGains, Math.sqrt(Math.min(1, cellRad / this.mostCellRad)));
  }

  /** About what a whole satellite carries to cells all over its footprint. */
  typicalCapacityMbps(altitudeKm: number, discKm: number): number {
    const { minElevationDeg } = this.scenario;
    const { beams, totalPowerW, feederMbps } = payloadOf(this.scenario);
    const elevationDeg = minElevationDeg + TYPICAL_HEIGHT * (90 - minElevationDeg);
    const sine = Math.sin(elevationDeg * RAD_PER_DEG);
    const rangeKm = slantRangeKm(altitudeKm, elevationDeg);
    const cosOffNadir = Math.sqrt(1 - (1 - sine * sine) / (1 + altitudeKm / EARTH_RADIUS_KM) ** 2);
    const snr = this.snr(sine) * this.fluxShare(rangeKm) * this.areaGain(discKm, rangeKm, sine, cosOffNadir);
    const lit = Math.min(beams, totalPowerW / this.beamPowerW(rangeKm, cosOffNadir));
    return Math.min(feederMbps, lit * this.rateMbps(snr / TYPICAL_DISTURBANCE));
  }

  /** Of a terminal that is aimed at this elevation, in a beam that is aimed at it, under a clear sky. */
  snr(sinElevation: number): number {
    return interpolate(this.clearSnr, sinElevation);
  }

  /** What rain leaves of a path's power. */
  fade(latDeg: number, sinElevation: number): number {
    const { rain } = this.scenario;
    if (rain.rateMmPerH === 0) return 1;
    const band = Math.round(latDeg);
    let table = this.fades.get(band);
    if (!table) {
      table = tabulate((sine) => {
        const elevationDeg = Math.max(LEAST_RAIN_ELEVATION_DEG, Math.asin(sine) / RAD_PER_DEG);
        return fromDb(
          -rainAttenuationDb(rain, { latDeg: band, elevationDeg, frequencyHz: this.frequencyHz }),
        );
      });
      this.fades.set(band, table);
    }
    return interpolate(table, sinElevation);
  }

  /** Of a whole beam on one channel. */
  rateMbps(sinr: number): number {
    return this.channelMhz * this.rateModel.efficiency(sinr);
  }

  private tabulateAreaGains(points: Float64Array, snr: number): Float64Array {
    const count = points.length / 2;
    return tabulate((root) => {
      let nats = 0;
      for (let point = 0; point < count; point++) {
        const offAxisRad =
          root * root * this.mostCellRad * Math.hypot(points[2 * point], points[2 * point + 1]);
        nats += Math.log1p(snr * this.beam.gain(Math.cos(Math.min(Math.PI, offAxisRad))));
      }
      return Math.expm1(nats / count) / snr;
    });
  }
}
