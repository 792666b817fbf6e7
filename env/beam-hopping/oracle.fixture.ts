// The paper's equations in watts and degrees, written apart from the environment's fast forms.
import { instantiate } from "../core/registry.js";
import { acosDeg, distanceKm, type GeoPoint, toEcefKm, type Vec3, vectorAt } from "../physics/geometry.js";
import { freeSpaceGain, fromDb, noisePowerW } from "../physics/link.js";
import { createAntenna } from "../scenario/physics-fields.js";
import { beamHopping } from "./definition.js";
import type { BeamHoppingEnv } from "./env.js";
import type { HoppingAction, HoppingObservation } from "./types.js";

export function makeHopping(
  scenario: string,
  set: Record<string, unknown> = {},
  strict = false,
): BeamHoppingEnv {
  return instantiate(beamHopping, { scenario, set, strict });
}

/** The paper's (4) and (5), by the law of cosines. */
function angleDeg(vertex: Vec3, a: Vec3, b: Vec3): number {
  const [toA, toB] = [distanceKm(vertex, a), distanceKm(vertex, b)];
  return acosDeg((toA ** 2 + toB ** 2 - distanceKm(a, b) ** 2) / (2 * toA * toB));
}

export function oracle({ scenario, facts }: BeamHoppingEnv, observation: HoppingObservation) {
  const frequencyHz = scenario.link.frequencyGhz * 1e9;
  const transmit = createAntenna(scenario.satelliteAntenna, frequencyHz);
  const receive = createAntenna(scenario.terminalAntenna, frequencyHz);
  const noiseW = noisePowerW(290, 2e8);
  const ground = facts.cells.positionsEcefKm;
  const satellite = (seat: number) => vectorAt(observation.satelliteEcefKm, seat);
  const receivedW = (cell: number, seat: number, terminalDbi: number, at: Vec3, receiverDbi: number) => {
    const from = satellite(seat);
    const pathGain = (to: Vec3) => freeSpaceGain(distanceKm(from, to), frequencyHz);
    const powerW =
      (fromDb(scenario.link.snrDb - transmit.peakGainDbi - terminalDbi) * noiseW) / pathGain(ground[cell]);
    return powerW * fromDb(transmit.gainDbi(angleDeg(from, ground[cell], at)) + receiverDbi) * pathGain(at);
  };
  return {
    /** (3): at `cell`, which faces `seat`, from the beam of `otherSeat` on `other`. */
    inr(cell: number, seat: number, other: number, otherSeat: number): number {
      const receiverDbi = receive.gainDbi(angleDeg(ground[cell], satellite(seat), satellite(otherSeat)));
      return receivedW(other, otherSeat, receive.peakGainDbi, ground[cell], receiverDbi) / noiseW;
    },
    /** (9). */
    clusterInr(cell: number, seat: number, cluster: GeoPoint): number {
      const { terminalGainDbi, handheldGainDbi } = scenario.sharing;
      return receivedW(cell, seat, terminalGainDbi, toEcefKm(cluster), handheldGainDbi) / noiseW;
    },
  };
}

/** The illumination and sharing that the last step applied, read back from the frame. */
export function appliedAction(
  env: BeamHoppingEnv,
  before: HoppingObservation,
  asked: HoppingAction,
): HoppingAction {
  const { allocation, ground } = env.frame();
  const { rows: cells, columns: slots, values } = allocation;
  const valueAt = (at: number) => values[(at % cells) * slots + Math.floor(at / cells)];
  return {
    seat: asked.seat.map((_, cell) => before.satelliteId.indexOf(ground[cell].satelliteId ?? -2)),
    illumination: asked.illumination.map((_, at) => (valueAt(at) > 2 ? valueAt(at) - 2 : valueAt(at))),
    sharing: asked.sharing.map((_, at) => Number(valueAt(at) > 2)),
  };
}
