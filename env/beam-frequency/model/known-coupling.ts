// The coupling of users as an agent can know it: from the observation and the facts alone.
import { InputError } from "../../../runtime/errors.js";
import { isSame } from "../../core/plain-data.js";
import { vectorsOf } from "../../physics/geometry.js";
import { Coupling } from "../../physics/multibeam.js";
import type { BeamFrequencyFacts, BeamFrequencyObservation } from "../types.js";

/** Their matrix takes 200 MB. */
const MAX_USERS = 5000;

export class KnownCoupling {
  private matrix = new Float64Array(0);
  /** The positions and attachments that `matrix` was made for. */
  private geometry: ArrayLike<number>[] = [];

  constructor(private readonly facts: BeamFrequencyFacts) {}

  /** [victim, aim], a fresh array. It is 0 on the diagonal, and for a user with no satellite. */
  of({ userEcefKm, satelliteEcefKm, userSatellite }: BeamFrequencyObservation): Float64Array {
    const { users, radio } = this.facts;
    if (users > MAX_USERS)
      throw new InputError(
        `coupling() is a matrix of all pairs, for at most ${MAX_USERS} users, not ${users}.`,
      );
    const geometry = [satelliteEcefKm, userSatellite, userEcefKm];
    if (this.geometry.length > 0 && geometry.every((part, at) => isSame(part, this.geometry[at])))
      return this.matrix.slice();
    this.geometry = geometry;
    const coupling = new Coupling(radio, users);
    coupling.setGeometry(vectorsOf(userEcefKm), vectorsOf(satelliteEcefKm), userSatellite);
    const attached = [...userSatellite.keys()].filter((user) => userSatellite[user] >= 0);
    this.matrix = new Float64Array(users * users);
    for (const victim of attached)
      for (const aim of attached)
        if (aim !== victim) this.matrix[victim * users + aim] = coupling.between(victim, aim);
    return this.matrix.slice();
  }
}
