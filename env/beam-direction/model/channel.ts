// The channel of one slot, equations (1) to (6): what each user hears of a beam aimed at each candidate.
import type { Antenna } from "../../physics/antennas.js";
import { RAD_PER_DEG, toEcefKm, toGeodetic, upVector, vectorAt } from "../../physics/geometry.js";
import { freeSpaceGain, fromDb, noisePowerW } from "../../physics/link.js";
import { PatternTable } from "../../physics/pattern-table.js";
import { SkyMask } from "../../physics/sky.js";
import { rainAttenuationDb } from "../../scenario/physics-fields.js";
import type { DirectionScenario } from "../scenarios.js";
import type { DirectionFacts } from "../types.js";

const DB_PER_NEPER = 4.343;
/** An environment's agents have channels of their own, and a table takes longer to fill than many steps. */
const patterns = new WeakMap<Antenna, PatternTable>();

export class Channel {
  /** [satellites, candidates, users] a subchannel's SNR for each watt of the beam. Read it through `row`. */
  readonly snrPerW: Float64Array;
  /** [satellites, users] the same for a beam aimed straight at the user; 0 below the horizon. */
  readonly peakSnrPerW: Float64Array;
  /** [satellites, users] 1 above the elevation floor. */
  readonly visible: Uint8Array;
  /** [satellites, 3] */
  readonly satelliteKm: Float64Array;
  /** [users, 3] */
  readonly userKm: Float64Array;
  /** [candidates, 3] */
  readonly candidateKm: Float64Array;
  private readonly userUp: Float64Array;
  private readonly userLatDeg: Float64Array;
  /** [satellites, users, 3] unit vectors. */
  private readonly towardsUser: Float64Array;
  /** [satellites, candidates] */
  private readonly isFilled: Uint8Array;
  private readonly pattern: PatternTable;
  private readonly peakGain: number;

  constructor(
    private readonly scenario: DirectionScenario,
    private readonly facts: DirectionFacts,
  ) {
    const { users, satellites, candidates } = facts;
    this.snrPerW = new Float64Array(satellites * candidates.length * users);
    this.peakSnrPerW = new Float64Array(satellites * users);
    this.visible = new Uint8Array(satellites * users);
    this.satelliteKm = new Float64Array(3 * satellites);
    this.userKm = new Float64Array(3 * users);
    this.candidateKm = Float64Array.from(candidates.flatMap((point) => toEcefKm(point)));
    this.userUp = new Float64Array(3 * users);
    this.userLatDeg = new Float64Array(users);
    this.towardsUser = new Float64Array(3 * satellites * users);
    this.isFilled = new Uint8Array(satellites * candidates.length);
    this.pattern = patterns.get(facts.antenna) ?? new PatternTable(facts.antenna);
    patterns.set(facts.antenna, this.pattern);
    this.peakGain = facts.antenna.gain(1);
  }

  /** `latLonDeg` is [users, 2]. Call `setSlot` afterwards. */
  setUsers(latLonDeg: Float64Array): void {
    for (let user = 0; user < this.facts.users; user++) {
      const point = { latDeg: latLonDeg[2 * user], lonDeg: latLonDeg[2 * user + 1] };
      this.userKm.set(toEcefKm(point), 3 * user);
      this.userUp.set(upVector(point), 3 * user);
      this.userLatDeg[user] = point.latDeg;
    }
  }

  /** Moves the satellites to where their period's track has them in an episode's slot. */
  setSlot(trackKm: Float64Array, slot: number): void {
    const start = (slot % this.scenario.periodSlots) * this.satelliteKm.length;
    for (let at = 0; at < this.satelliteKm.length; at++) this.satelliteKm[at] = trackKm[start + at];
    this.isFilled.fill(0);
    this.peakSnrPerW.fill(0);
    this.visible.fill(0);
    for (let satellite = 0; satellite < this.facts.satellites; satellite++) {
      if (this.isPresent(satellite)) this.traceLinks(satellite);
    }
  }

  isPresent(satellite: number): boolean {
    return vectorAt(this.satelliteKm, satellite).some((km) => km !== 0);
  }

  /** Where the users' values for this aim start in `snrPerW`. They are computed on first use in a slot. */
  row(satellite: number, centre: number): number {
    const aim = satellite * this.facts.candidates.length + centre;
    if (!this.isFilled[aim]) {
      this.isFilled[aim] = 1;
      this.fillRow(satellite, centre, aim * this.facts.users);
    }
    return aim * this.facts.users;
  }

  private fillRow(satellite: number, centre: number, start: number): void {
    const { candidateKm, satelliteKm, towardsUser, pattern, snrPerW, peakSnrPerW } = this;
    const { users } = this.facts;
    const x = candidateKm[3 * centre] - satelliteKm[3 * satellite];
    const y = candidateKm[3 * centre + 1] - satelliteKm[3 * satellite + 1];
    const z = candidateKm[3 * centre + 2] - satelliteKm[3 * satellite + 2];
    const perKm = 1 / Math.sqrt(x * x + y * y + z * z);
    const perPeak = 1 / this.peakGain;
    for (let user = 0, link = satellite * users; user < users; user++, link++) {
      const along = x * towardsUser[3 * link] + y * towardsUser[3 * link + 1] + z * towardsUser[3 * link + 2];
      snrPerW[start + user] = peakSnrPerW[link] * perPeak * pattern.gain(along * perKm);
    }
  }

  private traceLinks(satellite: number): void {
    const { spectrum, link: budget, rain, satellites, gsoExclusionDeg } = this.scenario;
    const { userKm, userUp, towardsUser } = this;
    const position = vectorAt(this.satelliteKm, satellite);
    const frequencyHz = spectrum.frequencyGhz * 1e9;
    const lossDbPerKm =
      (DB_PER_NEPER * budget.cloudFactor + budget.rainFactor) / toGeodetic(position).altitudeKm;
    // A subchannel has the same share of the beam's power as of the band's noise.
    const noiseW = noisePowerW(budget.noiseTemperatureK, spectrum.bandwidthMhz * 1e6);
    const fixedGain = (this.peakGain * fromDb(budget.terminalGainDbi) * budget.ricianFactor) / noiseW;
    const mask = new SkyMask(satellites.minElevationDeg, gsoExclusionDeg);
    for (let user = 0, link = satellite * this.facts.users; user < this.facts.users; user++, link++) {
      const x = userKm[3 * user] - position[0];
      const y = userKm[3 * user + 1] - position[1];
      const z = userKm[3 * user + 2] - position[2];
      const rangeKm = Math.sqrt(x * x + y * y + z * z);
      towardsUser[3 * link] = x / rangeKm;
      towardsUser[3 * link + 1] = y / rangeKm;
      towardsUser[3 * link + 2] = z / rangeKm;
      const sine = -(x * userUp[3 * user] + y * userUp[3 * user + 1] + z * userUp[3 * user + 2]) / rangeKm;
      if (!(sine > 0 && lossDbPerKm >= 0)) continue;
      let lossDb = lossDbPerKm * rangeKm;
      if (rain.rateMmPerH > 0) {
        const elevationDeg = Math.asin(Math.min(1, sine)) / RAD_PER_DEG;
        lossDb += rainAttenuationDb(rain, { latDeg: this.userLatDeg[user], elevationDeg, frequencyHz });
      }
      this.peakSnrPerW[link] = fixedGain * freeSpaceGain(rangeKm, frequencyHz) * fromDb(-lossDb);
      const isClear =
        gsoExclusionDeg === 0 || mask.clearsArc(vectorAt(userKm, user), vectorAt(userUp, user), position);
      this.visible[link] = sine >= mask.sinFloor && isClear ? 1 : 0;
    }
  }
}
