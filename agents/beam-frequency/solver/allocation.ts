import type { BeamFrequencyAction } from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { BeamRates } from "../../../env/physics/multibeam.js";
import type { Slot } from "./slot.js";

/** A beam that couples this strongly into another is its rival for a channel. */
const RIVAL_COUPLING = 0.03;

/** An action under construction. Cells are [channels, beams], so that the beams of a channel lie together. */
export class Allocation {
  readonly beams: number;
  readonly channels: number;
  /** [beams] */
  readonly beamUser: Int32Array;
  /** [channels, beams] 1 where the beam may use the channel. */
  readonly edges: Uint8Array;
  /** [channels, beams] */
  readonly powerW: Float64Array;
  /** [channels, beams] the power that would give an SINR of 1 with the other beams dark. */
  readonly noiseW: Float64Array;
  /** [victim beams, beams] the share of a beam's power that counts against the victim's; 0 if either is idle. */
  readonly heard: Float64Array;
  /** Its transpose. */
  readonly caused: Float64Array;
  private readonly rates: BeamRates;
  private readonly rowPowerW: Float64Array;

  constructor(readonly slot: Slot) {
    const { beams, channels, radio } = slot.facts;
    [this.beams, this.channels] = [beams, channels];
    this.beamUser = new Int32Array(beams);
    this.edges = new Uint8Array(channels * beams);
    this.powerW = new Float64Array(channels * beams);
    this.noiseW = new Float64Array(channels * beams);
    this.heard = new Float64Array(beams * beams);
    this.caused = new Float64Array(beams * beams);
    this.rates = new BeamRates(radio, beams);
    this.rowPowerW = new Float64Array(beams * channels);
  }

  clear(): void {
    this.beamUser.fill(NONE);
    for (const values of [this.edges, this.powerW, this.heard, this.caused]) values.fill(0);
  }

  /** An idle beam of the user's satellite, or `NONE`. */
  freeBeamFor(user: number): number {
    const { beamsPerSatellite } = this.slot.facts;
    const first = this.slot.observation.userSatellite[user] * beamsPerSatellite;
    for (let beam = first; beam < first + beamsPerSatellite; beam++)
      if (this.beamUser[beam] === NONE) return beam;
    return NONE;
  }

  /** Aims a beam at a user, or at `NONE`, and takes its channels away. */
  assign(beam: number, user: number): void {
    const { beams, channels, beamUser, heard, caused } = this;
    const { coupling, observation } = this.slot;
    beamUser[beam] = user;
    for (let other = 0; other < beams; other++) {
      const isPair = user !== NONE && other !== beam && beamUser[other] !== NONE;
      const into = beam * beams + other;
      const from = other * beams + beam;
      heard[into] = caused[from] = isPair ? coupling.between(user, beamUser[other]) : 0;
      heard[from] = caused[into] = isPair ? coupling.between(beamUser[other], user) : 0;
    }
    for (let channel = 0, cell = beam; channel < channels; channel++, cell += beams) {
      this.edges[cell] = 0;
      this.powerW[cell] = 0;
      this.noiseW[cell] = user === NONE ? Infinity : 1 / observation.sinrPerW[user * channels + channel];
    }
  }

  /** Lets a beam that has a user try every channel. */
  connect(beam: number): void {
    for (let cell = beam; cell < this.edges.length; cell += this.beams)
      this.edges[cell] = Number(this.beamUser[beam] !== NONE);
  }

  /** Gives the users a beam each, in their order, while their satellites have one. */
  assignInOrder(users: readonly number[]): void {
    for (const user of users) {
      const beam = this.freeBeamFor(user);
      if (beam !== NONE) this.assign(beam, user);
    }
  }

  /** The beams that have a user. */
  activeBeams(): number[] {
    const active: number[] = [];
    for (let beam = 0; beam < this.beams; beam++) if (this.beamUser[beam] !== NONE) active.push(beam);
    return active;
  }

  rivalsOf(beam: number): number[] {
    const { beams, heard } = this;
    const rivals: number[] = [];
    for (let other = 0; other < beams; other++)
      if (heard[beam * beams + other] > RIVAL_COUPLING) rivals.push(other);
    return rivals;
  }

  /** The other beams' power on a channel, as it counts against `beam`. */
  interferenceW(beam: number, channel: number): number {
    const { beams, heard, powerW } = this;
    let sum = 0;
    for (let other = 0; other < beams; other++)
      sum += heard[beam * beams + other] * powerW[channel * beams + other];
    return sum;
  }

  /** A beam's SINR on a channel with `watts`, or with what the sites allow. */
  sinrWith(beam: number, channel: number, watts: number): number {
    const floorW = this.noiseW[channel * this.beams + beam] + this.interferenceW(beam, channel);
    return Math.min(watts, this.slot.loneLimitW(this.beamUser[beam], channel)) / floorW;
  }

  /** Scales each protected channel down until its sites' limits hold. */
  protectSites(): void {
    const { beams, beamUser, powerW } = this;
    const { siteChannel, epfdSharePerW } = this.slot.observation;
    const { beamsPerSatellite, users } = this.slot.facts;
    for (const [site, channel] of siteChannel.entries()) {
      for (let first = 0; first < beams; first += beamsPerSatellite) {
        let share = 0;
        for (let beam = first; beam < first + beamsPerSatellite; beam++) {
          if (beamUser[beam] !== NONE)
            share += powerW[channel * beams + beam] * epfdSharePerW[site * users + beamUser[beam]];
        }
        for (let beam = first; share > 1 && beam < first + beamsPerSatellite; beam++)
          powerW[channel * beams + beam] /= share;
      }
    }
  }

  /** Fills `nats` [beams] by the simulator's own rates, and gives their value. */
  evaluate(nats: Float64Array): number {
    const { slot, beamUser, rates } = this;
    this.writeRows(this.rowPowerW);
    rates.compute(beamUser, this.rowPowerW, slot.observation.sinrPerW, slot.coupling);
    let value = 0;
    for (let beam = 0; beam < this.beams; beam++) {
      nats[beam] = Math.floor((rates.rateBps[beam] * slot.facts.slotMs) / 1000) * slot.natsPerBit;
      if (beamUser[beam] !== NONE) value += slot.value(beamUser[beam], nats[beam]);
    }
    return value;
  }

  toAction(): BeamFrequencyAction {
    const powerW = new Float64Array(this.beams * this.channels);
    this.writeRows(powerW);
    return { beamUser: this.beamUser.slice(), powerW };
  }

  private writeRows(rows: Float64Array): void {
    const { beams, channels, powerW } = this;
    for (let beam = 0; beam < beams; beam++) {
      for (let channel = 0; channel < channels; channel++)
        rows[beam * channels + channel] = powerW[channel * beams + beam];
    }
  }
}
