import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hasShared, sharedPath } from "../../shared.fixture.js";
import { make } from "../make.js";
import { cosAngleAt, normalize, subtract, type Vec3 } from "./geometry.js";
import { fromDb, toDb } from "./link.js";
import { applyLinkBudget, BeamRates, Coupling, epfdPerEirp } from "./multibeam.js";

const RELATIVE_TOLERANCE = 1e-12;

const example = hasShared
  ? JSON.parse(readFileSync(sharedPath("reference/link-example.json"), "utf8"))
  : { satellitesKm: [], beams: [] };
const { radio } = make("BeamFrequency-v0", { scenario: "paper", set: { "band.channels": 2 } }).facts;
const [servingKm, neighbourKm]: Vec3[] = example.satellitesKm;
const usersKm: Vec3[] = example.usersKm;
const served: any[] = example.beams.filter((beam: any) => beam.satellite === 0);

function expectClose(actual: number, expected: number) {
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(RELATIVE_TOLERANCE * Math.abs(expected));
}

test.skipIf(!hasShared)("SINR and rates meet the slot worked in NumPy", () => {
  expect(radio.channelHz).toEqual(example.channelHz);
  const interferers = example.beams
    .filter((beam: any) => beam.satellite === 1)
    .map(({ aim, powerW }: any) => ({
      positionKm: neighbourKm,
      beamDirections: [normalize(subtract(aim, neighbourKm))],
      powerW,
    }));
  const sinrPerW = Float64Array.from(example.attenuationDb.flat(), (lossDb: number) => fromDb(-lossDb));
  for (const [user, userKm] of usersKm.entries())
    applyLinkBudget(radio, userKm, servingKm, interferers, sinrPerW.subarray(2 * user, 2 * user + 2));
  const coupling = new Coupling(radio, usersKm.length);
  coupling.setGeometry(usersKm, [servingKm], [0, 0, 0]);
  const rates = new BeamRates(radio, served.length);
  rates.compute(
    Int32Array.from(served, ({ user }) => user),
    Float64Array.from(served.flatMap(({ powerW }) => powerW)),
    sinrPerW,
    coupling,
  );
  for (const [user, { sinr, rateBps }] of example.expected.users.entries()) {
    expectClose(rates.sinr[2 * user], sinr[0]);
    expectClose(rates.sinr[2 * user + 1], sinr[1]);
    expectClose(rates.rateBps[user], rateBps);
  }
});

test.skipIf(!hasShared)("EPFD meets the slot worked in NumPy", () => {
  const { atKm, pointsAtKm, channel, referenceBandwidthHz } = example.protectedSite;
  const site = { positionKm: atKm, pointsAtKm, referenceBandwidthHz, antenna: radio.terminalAntenna };
  const eirpW = served.reduce(
    (sum, { aim, powerW }) =>
      sum + powerW[channel] * radio.satelliteAntenna.gain(cosAngleAt(servingKm, aim, atKm)),
    0,
  );
  expectClose(toDb(eirpW * epfdPerEirp(radio, site, servingKm)), example.expected.epfdOfSatellite0DbwM2);
});
