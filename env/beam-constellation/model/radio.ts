// The link budget, with every power as a multiple of the terminal's noise.
import type { Antenna } from "../../physics/antennas.js";
import { RAD_PER_DEG } from "../../physics/geometry.js";
import { fluxDensityWPerM2, freeSpaceGain, fromDb, noisePowerW } from "../../physics/link.js";
import { PatternTable } from "../../physics/pattern-table.js";
import type { RateModel } from "../../physics/rate.js";
import { createAntenna, createRateModel, rainAttenuationDb } from "../../scenario/physics-fields.js";
import type { ConstellationScenario } from "../scenarios.js";

const FLUX_REFERENCE_HZ = 4000;
/** Tables over the sine of the elevation have this many intervals. */
const INTERVALS = 512;
/** The rain model starts here. */
const LEAST_RAIN_ELEVATION_DEG = 5;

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
  private readonly clearSnr: Float64Array;
  /** By whole degrees of latitude. */
  private readonly fades = new Map<number, Float64Array>();
  private readonly frequencyHz: number;

  constructor(private readonly scenario: ConstellationScenario) {
    const { payload, link } = scenario;
    this.frequencyHz = payload.frequencyGhz * 1e9;
    this.beam = new Pattern(createAntenna(scenario.satelliteAntenna, this.frequencyHz));
    this.terminal = new Pattern(createAntenna(scenario.terminalAntenna, this.frequencyHz));
    this.rateModel = createRateModel(scenario.rateModel);
    this.channelMhz = payload.channelWidthMhz;
    // The flux is held, so any range gives the same power.
    const eirpW = fromDb(payload.fluxDbwM2) / fluxDensityWPerM2(1, 1);
    const receivedW = eirpW * freeSpaceGain(1, this.frequencyHz) * this.terminal.antenna.gain(1);
    const zenithSnr = receivedW / noisePowerW(link.noiseTemperatureK, FLUX_REFERENCE_HZ);
    this.clearSnr = tabulate((sinElevation) => zenithSnr * sinElevation ** link.scanExponent);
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
}
