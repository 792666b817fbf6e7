// One drop of users under a satellite's grid of beams. Every gain and ratio comes from env/physics.
import type { Random } from "../../../env/core/random.js";
import { aperture3gpp, twoLevel } from "../../../env/physics/antennas.js";
import {
  acosDeg,
  dot,
  EARTH_RADIUS_KM,
  normalize,
  sinElevation,
  type Vec3,
} from "../../../env/physics/geometry.js";
import { fromDb, noisePowerW, toDb } from "../../../env/physics/link.js";
import {
  applyLinkBudget,
  type Interferer,
  type Radio,
  summedBeamGain,
} from "../../../env/physics/multibeam.js";
import { shannonRate } from "../../../env/physics/rate.js";
import type { CalibrationCase, Quantity } from "./cases.js";

const SERVING_RINGS = 2;
const NOISE_REFERENCE_K = 290;
const HALF_ROOT_3 = Math.sqrt(3) / 2;

interface Beam {
  ring: number;
  colour: number;
  /** The satellite is on the z axis, so x and y are the beam's U and V. */
  direction: Vec3;
}

function directionAt(u: number, v: number): Vec3 {
  return [u, v, -Math.sqrt(1 - u * u - v * v)];
}

function beamGrid({ rings, colours, beamSpacingUv }: CalibrationCase): Beam[] {
  const beams: Beam[] = [];
  for (let q = -rings; q <= rings; q++) {
    for (let r = -rings; r <= rings; r++) {
      const ring = Math.max(Math.abs(q), Math.abs(r), Math.abs(q + r));
      if (ring > rings) continue;
      const colour = colours === 4 ? 2 * (q & 1) + (r & 1) : (q - r + 2 * rings * colours) % colours;
      const direction = directionAt(beamSpacingUv * (q + r / 2), beamSpacingUv * HALF_ROOT_3 * r);
      beams.push({ ring, colour, direction });
    }
  }
  return beams;
}

/** Uniform in the beam's hexagon on the UV plane. */
function drawDirection({ direction: [u, v] }: Beam, spacingUv: number, random: Random): Vec3 {
  for (;;) {
    const [x, y] = [random.uniform(-0.5, 0.5), random.uniform(-0.6, 0.6)];
    if (Math.abs(x) / 2 + HALF_ROOT_3 * Math.abs(y) <= 0.5)
      return directionAt(u + spacingUv * x, v + spacingUv * y);
  }
}

/** Where a ray from the satellite meets the sphere. */
function groundPointKm([, , orbitKm]: Vec3, [x, y, z]: Vec3): Vec3 {
  const rangeKm = -orbitKm * z - Math.sqrt(EARTH_RADIUS_KM ** 2 - orbitKm ** 2 * (1 - z * z));
  return [rangeKm * x, rangeKm * y, orbitKm + rangeKm * z];
}

function radioOf(setting: CalibrationCase): Radio {
  const channelWidthHz = (1e6 * setting.systemBandwidthMhz) / setting.bands;
  const temperatureK = setting.antennaTemperatureK + NOISE_REFERENCE_K * (fromDb(setting.noiseFigureDb) - 1);
  return {
    satelliteAntenna: aperture3gpp(setting.peakGainDbi, setting.diameterM / 2, setting.frequencyHz),
    // Signal and interference come from one satellite, so only the peak gain counts.
    terminalAntenna: twoLevel(setting.terminalGainDbi, 90, 0),
    channelHz: [setting.frequencyHz],
    channelWidthHz,
    noiseW: noisePowerW(temperatureK, channelWidthHz),
    rateModel: shannonRate,
  };
}

function drawLossDb(setting: CalibrationCase, sine: number, random: Random): number {
  const tabulatedDeg = 10 * Math.round((90 - acosDeg(sine)) / 10);
  const shadowDb = setting.shadowSigmaDb[tabulatedDeg] * random.normal();
  return setting.zenithGasDb / sine + setting.scintillationDb + shadowDb;
}

/** Each list is [users]. All beams are lit, at the same power. */
export function dropUsers(
  setting: CalibrationCase,
  usersPerBeam: number,
  random: Random,
): Record<Quantity, number[]> {
  const radio = radioOf(setting);
  const beams = beamGrid(setting);
  const satelliteKm: Vec3 = [0, 0, EARTH_RADIUS_KM + setting.altitudeKm];
  const powerW = (fromDb(setting.eirpDensityDbwPerMhz - setting.peakGainDbi) * radio.channelWidthHz) / 1e6;
  const source = (some: Beam[]): Interferer => ({
    positionKm: satelliteKm,
    beamDirections: some.map(({ direction }) => direction),
    powerW: [powerW],
  });
  const coChannel = new Map(
    beams.map((beam) => [
      beam,
      source(beams.filter((other) => other !== beam && other.colour === beam.colour)),
    ]),
  );
  const [noiseless, unitNoise] = [0, 1].map((noiseW) => ({ ...radio, noiseW }));
  const results: Record<Quantity, number[]> = { couplingLossDb: [], sirDb: [], sinrDb: [] };
  const channel = new Float64Array(1);
  for (const home of beams.filter(({ ring }) => ring <= SERVING_RINGS)) {
    for (let user = 0; user < usersPerBeam; user++) {
      const direction = drawDirection(home, setting.beamSpacingUv, random);
      const userKm = groundPointKm(satelliteKm, direction);
      const serving = beams.reduce((a, b) =>
        dot(b.direction, direction) > dot(a.direction, direction) ? b : a,
      );
      const others = [coChannel.get(serving) as Interferer];
      const attenuation = fromDb(
        -drawLossDb(setting, sinElevation(userKm, normalize(userKm), satelliteKm), random),
      );
      // The budget is for a beam aimed at the user, who here stands off its axis.
      const offAxis = summedBeamGain(radio, source([serving]), userKm) / radio.satelliteAntenna.gain(1);
      const perWatt = (receiver: Radio, interferers: Interferer[]): number => {
        channel[0] = attenuation;
        applyLinkBudget(receiver, userKm, satelliteKm, interferers, channel);
        return offAxis * channel[0];
      };
      results.couplingLossDb.push(-toDb(perWatt(unitNoise, [])));
      results.sirDb.push(toDb(powerW * perWatt(noiseless, others)));
      results.sinrDb.push(toDb(powerW * perWatt(radio, others)));
    }
  }
  return results;
}
