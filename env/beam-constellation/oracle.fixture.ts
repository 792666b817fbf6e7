// The SINR of every grant by a sum over all the others, in watts and with no table, list or cut-off.
import { positionEcefKm } from "../physics/constellation.js";
import {
  acosDeg,
  cosAngleAt,
  distanceKm,
  lookAngles,
  RAD_PER_DEG,
  toEcefKm,
  type Vec3,
} from "../physics/geometry.js";
import { fluxDensityWPerM2, freeSpaceGain, fromDb, noisePowerW } from "../physics/link.js";
import { loadOrbits } from "../scenario/orbits.js";
import { createAntenna, rainAttenuationDb } from "../scenario/physics-fields.js";
import type { ConstellationView, Grants } from "./types.js";

/** The errors of `grants.sinr` in dB, for every `stride`th grant. */
export function sinrErrorsDb(
  { scenario, facts }: ConstellationView,
  timeMs: number,
  grants: Grants,
  stride = 1,
): number[] {
  const { payload, link, rain } = scenario;
  const [frequencyHz, widthHz] = [payload.frequencyGhz * 1e9, payload.channelWidthMhz * 1e6];
  const beam = createAntenna(scenario.satelliteAntenna, frequencyHz);
  const terminal = createAntenna(scenario.terminalAntenna, frequencyHz);
  const { satellites } = loadOrbits(scenario.constellation, scenario.time);
  const all = [...grants.satellite.keys()]
    .filter((grant) => grants.satellite[grant] >= 0)
    .map((grant) => {
      const place = facts.places[Math.floor(grant / facts.channels)];
      const cellKm = toEcefKm(place);
      const satelliteKm = positionEcefKm(satellites[grants.satellite[grant]], timeMs) as Vec3;
      const fluxWPerM2 = (fromDb(payload.fluxDbwM2) * widthHz) / 4000;
      const powerW =
        fluxWPerM2 / fluxDensityWPerM2(fromDb(beam.peakGainDbi), distanceKm(cellKm, satelliteKm));
      return { grant, channel: grant % facts.channels, place, cellKm, satelliteKm, powerW };
    });
  return all
    .filter((_, at) => at % stride === 0)
    .map((own) => {
      const scan =
        Math.sin(lookAngles(own.place, own.satelliteKm).elevationDeg * RAD_PER_DEG) ** link.scanExponent;
      const receivedW = (from: typeof own): number => {
        const { elevationDeg, rangeKm } = lookAngles(own.place, from.satelliteKm);
        if (elevationDeg < 0) return 0;
        const path = { latDeg: own.place.latDeg, elevationDeg: Math.max(5, elevationDeg), frequencyHz };
        const gainDb =
          beam.gainDbi(acosDeg(cosAngleAt(from.satelliteKm, from.cellKm, own.cellKm))) +
          terminal.gainDbi(acosDeg(cosAngleAt(own.cellKm, own.satelliteKm, from.satelliteKm))) -
          rainAttenuationDb(rain, path);
        return from.powerW * fromDb(gainDb) * scan * freeSpaceGain(rangeKm, frequencyHz);
      };
      const interferenceW = all
        .filter((other) => other !== own && other.channel === own.channel)
        .reduce((sum, other) => sum + grants.share[other.grant] * receivedW(other), 0);
      const sinr = receivedW(own) / (noisePowerW(link.noiseTemperatureK, widthHz) + interferenceW);
      return Math.abs(10 * Math.log10(grants.sinr[own.grant] / sinr));
    });
}
