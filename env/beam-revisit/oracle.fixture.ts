// The constraints written out pair by pair from angles, with none of the environment's shortcuts.
import { acosDeg, cosAngleAt, lookAngles, vectorAt } from "../physics/geometry.js";
import type { RevisitAction, RevisitObservation, RevisitView } from "./types.js";

/** The 43.2 dBi dish of ITU-R S.465 beyond its main lobe, which no angle under 1.7 degrees leaves. */
const dishDropDb = (angleDeg: number) => 43.2 - Math.max(-10, 32 - 25 * Math.log10(Math.max(1.7, angleDeg)));

/** For the default antennas. */
export function breaches(env: RevisitView, observation: RevisitObservation, action: RevisitAction): string[] {
  const { cells } = env.facts;
  const { seat, beam, startSlot, slots } = action;
  const satellite = (cell: number) => vectorAt(observation.satelliteEcefKm, seat[cell]);
  const harms = (target: number, victim: number) => {
    const [aim, ground] = [cells.positionsEcefKm[target], cells.positionsEcefKm[victim]];
    const beamDropDb = acosDeg(cosAngleAt(satellite(target), aim, ground)) <= 4.13 ? 0 : 30;
    return beamDropDb + dishDropDb(acosDeg(cosAngleAt(ground, satellite(target), satellite(victim)))) < 51;
  };
  const lit = [...slots.keys()].filter((cell) => slots[cell] > 0);
  return lit.flatMap((a) => {
    const found: string[] = [];
    if (startSlot[a] + slots[a] > env.scenario.slots) found.push("epoch-end");
    const elevationDeg = seat[a] < 0 ? -90 : lookAngles(cells.places[a], satellite(a)).elevationDeg;
    if (elevationDeg < env.scenario.sky.minElevationDeg) found.push("visibility");
    for (const b of lit) {
      const overlaps = startSlot[a] < startSlot[b] + slots[b] && startSlot[b] < startSlot[a] + slots[a];
      if (a === b || beam[a] !== beam[b] || !overlaps) continue;
      if (seat[a] === seat[b]) found.push("beam-overlap");
      else if (harms(a, b)) found.push("interference");
    }
    return found;
  });
}
