import type { BeamFrequencyObservation, BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { isSame } from "../../../env/core/plain-data.js";
import { vectorsOf } from "../../../env/physics/geometry.js";
import { Coupling } from "../../../env/physics/multibeam.js";
import { type Allowance, CautiousCoupling } from "./allowance.js";

/** The couplings as an agent knows them. With no `allowance`, it takes each observation for exact. */
export class KnownChannel {
  readonly coupling: Coupling;
  /** Copies of the positions and attachments that `coupling` was made for. */
  private geometry: (Float64Array | Int32Array)[] = [];

  constructor(
    facts: BeamFrequencyView["facts"],
    readonly allowance?: Allowance,
  ) {
    this.coupling = allowance
      ? new CautiousCoupling(facts, allowance.margin)
      : new Coupling(facts.radio, facts.users);
  }

  /** Follows the observation's geometry, and gives the observation to plan on. */
  open(observation: BeamFrequencyObservation): BeamFrequencyObservation {
    const { userEcefKm, satelliteEcefKm, userSatellite } = observation;
    const geometry = [satelliteEcefKm, userSatellite, userEcefKm];
    if (this.geometry.length === 0 || !geometry.every((part, at) => isSame(part, this.geometry[at]))) {
      this.geometry = geometry.map((part) => part.slice());
      this.coupling.setGeometry(vectorsOf(userEcefKm), vectorsOf(satelliteEcefKm), userSatellite);
    }
    return this.allowance?.expect(observation, this.coupling) ?? observation;
  }
}
