// The slots that a position needs: equations (1) to (7), (36) and (37) of Lyu and Qi.
import type { Antenna } from "../../physics/antennas.js";
import {
  distanceKm,
  groundDistanceKm,
  lookAngles,
  normalize,
  pointOfUpVector,
  RAD_PER_DEG,
  subtract,
  toEcefKm,
  type Vec3,
  vectorAt,
} from "../../physics/geometry.js";
import { freeSpaceGain, fromDb, noisePowerW, toDb } from "../../physics/link.js";
import { createAntenna, createRateModel, rainAttenuationDb } from "../../scenario/physics-fields.js";
import type { PlacementScenario } from "../scenarios.js";
import type { PlacementSatellite, Position } from "../types.js";
import { viewOf } from "./satellite.js";

/** β of (4), for a phased array. */
const BEAMWIDTH_FACTOR_DEG = 65;
export const MAX_SLOTS_OF_POSITION = 2 ** 31 - 1;

export interface Budget {
  /** Of the worst user, as a power ratio. */
  snr: number;
  demandMbit: number;
  /** What one slot carries. */
  supplyMbit: number;
  slots: number;
  isOutage: boolean;
}

/** One user's link to a satellite. */
interface Path {
  direction: Vec3;
  /** With a transmit gain of 1. */
  snr: number;
}

const NO_PATH: Path = { direction: [0, 0, 1], snr: 0 };

export class LinkBudget {
  private readonly frequencyHz: number;
  private readonly altitudeKm: number;
  private readonly losslessSnr: number;
  private readonly efficiency: (snr: number) => number;
  private readonly view: ReturnType<typeof viewOf> | null;
  /** [users] filled as needed. */
  private readonly paths: (Path | undefined)[];

  /** `up` is [users, 3] and `demandMbit` is [users]. */
  constructor(
    private readonly scenario: PlacementScenario,
    private readonly satellite: PlacementSatellite | null,
    private readonly up: Float64Array,
    private readonly demandMbit: Float64Array,
  ) {
    const { link, beams } = scenario;
    this.frequencyHz = link.frequencyGHz * 1e9;
    this.altitudeKm = satellite?.altitudeKm ?? scenario.constellation.altitudeKm;
    this.losslessSnr =
      ((link.powerW / beams.count) * fromDb(link.receiveGainDbi - link.lossDb)) /
      noisePowerW(link.noiseTemperatureK, link.bandwidthMHz * 1e6);
    this.efficiency = createRateModel(scenario.rateModel).efficiency;
    this.view = satellite && viewOf(scenario, satellite);
    this.paths = new Array(demandMbit.length);
  }

  of({ centre, radiusKm, users }: Position): Budget {
    const { link, slotMs } = this.scenario;
    const target = pointOfUpVector(centre);
    const satelliteKm = this.satellite?.positionEcefKm ?? toEcefKm(target, this.altitudeKm);
    const [x, y, z] = normalize(subtract(toEcefKm(target), satelliteKm));
    const antenna = this.antennaFor(radiusKm);
    let snr = Infinity;
    let demandMbit = 0;
    for (const user of users) {
      const path = this.paths[user] ?? this.pathTo(user, satelliteKm);
      this.paths[user] = path;
      const cosOffAxis = x * path.direction[0] + y * path.direction[1] + z * path.direction[2];
      snr = Math.min(snr, path.snr * antenna.gain(Math.min(1, cosOffAxis)));
      demandMbit += this.demandMbit[user];
    }
    const bitPerHz = this.efficiency(snr);
    const supplyMbit = (Math.max(bitPerHz, link.minBitPerHz) * link.bandwidthMHz * slotMs) / 1000;
    const slots = Math.min(MAX_SLOTS_OF_POSITION, Math.max(1, Math.ceil(demandMbit / supplyMbit)));
    return { snr, demandMbit, supplyMbit, slots, isOutage: bitPerHz < link.minBitPerHz };
  }

  private antennaFor(radiusKm: number): Antenna {
    const { pattern, apertureEfficiency } = this.scenario.beams;
    const halfBeamwidthDeg = Math.atan(radiusKm / this.altitudeKm) / RAD_PER_DEG;
    const peakGain = apertureEfficiency * ((BEAMWIDTH_FACTOR_DEG * Math.PI) / (2 * halfBeamwidthDeg)) ** 2;
    return createAntenna(
      {
        pattern,
        peakGainDbi: toDb(peakGain),
        halfBeamwidthDeg,
        sideLobeEdgeDeg: null,
        floorDbi: null,
        dropDb: 30,
        diameterM: null,
      },
      this.frequencyHz,
    );
  }

  private pathTo(user: number, satelliteKm: Vec3): Path {
    const { frequencyHz, view } = this;
    const { rain } = this.scenario;
    const point = pointOfUpVector(vectorAt(this.up, user));
    if (!view || groundDistanceKm(view, point) > view.radiusKm) return NO_PATH;
    const userKm = toEcefKm(point);
    let gain = freeSpaceGain(distanceKm(userKm, satelliteKm), frequencyHz);
    if (rain.rateMmPerH > 0) {
      const elevationDeg = Math.max(0, lookAngles(point, satelliteKm).elevationDeg);
      gain *= fromDb(-rainAttenuationDb(rain, { latDeg: point.latDeg, elevationDeg, frequencyHz }));
    }
    return { direction: normalize(subtract(userKm, satelliteKm)), snr: this.losslessSnr * gain };
  }
}
