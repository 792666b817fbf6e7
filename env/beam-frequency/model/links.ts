// The part of the state that no action affects: satellites, attachment, fading, and the gains that follow.
import { NONE } from "../../core/none.js";
import { Random } from "../../core/random.js";
import { loadParts, type Saved, saveParts } from "../../core/snapshot-codec.js";
import {
  cosAngleAt,
  distanceKm,
  footprintRadiusKm,
  lookAngles,
  normalize,
  offsetPoint,
  subtract,
  toEcefKm,
  toGeodetic,
  type Vec3,
} from "../../physics/geometry.js";
import { fromDb } from "../../physics/link.js";
import {
  applyLinkBudget,
  Coupling,
  epfdPerEirp,
  type Interferer,
  summedBeamGain,
} from "../../physics/multibeam.js";
import { SkyMask, type SkySatellite } from "../../physics/sky.js";
import { rainAttenuationDb } from "../../scenario/physics-fields.js";
import { missedAimKm } from "./aims.js";
import { type Attachment, reattach } from "./handover.js";
import { intervalSlotsOf, type Setting } from "./setting.js";
import { type ProtectedSite, safeShareOfLimit } from "./sites.js";
import type { World } from "./world.js";

/** Far past any link that closes. The log-normal tail would otherwise round a gain to 0, whose inverse is no number. */
const MAX_LOSS_DB = 400;

type LinksState = Saved<Attachment & { slot: number; fading: Float64Array; random: Random }>;

export class Links {
  attachment: Attachment = { serving: [], userSeat: [] };
  /** [users] */
  readonly userSeat: Int32Array;
  /** [satellites, 3] */
  readonly satelliteEcefKm: Float64Array;
  /** [users] to each one's satellite. */
  readonly rangeKm: Float64Array;
  /** [users, channels] */
  readonly sinrPerW: Float64Array;
  /** [sites] the share of each site's limit that one serving satellite may take: 1 unless the sum is limited. */
  readonly epfdAllowance: Float64Array;
  /** [sites, users] of that allowance, for a beam that points where the scheduler means it to. */
  readonly epfdSharePerW: Float64Array;
  /** [sites, users] the same where it does point. */
  readonly trueEpfdSharePerW: Float64Array;
  /** [sites] the share of each site's limit that the neighbours' beams take. */
  readonly neighbourEpfdShare: Float64Array;
  readonly coupling: Coupling;
  /** By the reported positions. */
  readonly knownCoupling: Coupling;
  near: SkySatellite[] = [];
  neighbours: SkySatellite[] = [];
  /** [channels] of each of the neighbours' beams. */
  private readonly neighbourPowerW: Float64Array;
  private world!: World;
  private seed = 0;
  /** The slot at which these links were worked out. */
  private slot = -1;
  /** [users, channels] the standard normal process behind the attenuation. */
  private readonly fading: Float64Array;
  private random = new Random(0, "fading");
  private readonly intervalSlots: number;

  constructor(private readonly setting: Setting) {
    const { facts, scenario } = setting;
    this.userSeat = new Int32Array(facts.users);
    this.satelliteEcefKm = new Float64Array(3 * facts.satellites);
    this.sinrPerW = new Float64Array(facts.users * facts.channels);
    this.fading = new Float64Array(facts.users * facts.channels);
    this.epfdSharePerW = new Float64Array(facts.sites * facts.users);
    this.neighbourEpfdShare = new Float64Array(facts.sites);
    this.epfdAllowance = new Float64Array(facts.sites).fill(1);
    this.neighbourPowerW = new Float64Array(facts.channels);
    this.rangeKm = new Float64Array(facts.users);
    this.coupling = new Coupling(facts.radio, facts.users);
    const misses = scenario.csi.positionErrorKm > 0 || scenario.pointingErrorDeg > 0;
    this.knownCoupling = misses ? new Coupling(facts.radio, facts.users) : this.coupling;
    this.trueEpfdSharePerW = misses ? this.epfdSharePerW.slice() : this.epfdSharePerW;
    this.intervalSlots = intervalSlotsOf(scenario);
  }

  start(world: World, seed: number): void {
    const { satellites, users } = this.setting.facts;
    this.world = world;
    this.seed = seed;
    this.random = new Random(seed, "fading");
    this.attachment = { serving: new Array(satellites).fill(NONE), userSeat: new Array(users).fill(NONE) };
    this.refresh(0, 0);
  }

  /** Moves on to the start of `slot`, and gives the number of handovers. */
  advanceTo(slot: number): number {
    if (slot - this.slot < this.intervalSlots) return 0;
    const { slotMs, fading } = this.setting.scenario;
    return this.refresh(slot, Math.exp((-this.intervalSlots * slotMs) / fading.correlationMs));
  }

  save(): LinksState {
    const { slot, attachment, fading, random } = this;
    return saveParts({ slot, ...attachment, fading, random });
  }

  load(state: LinksState): void {
    // The links of one seed and slot are always the same.
    if (state.slot === this.slot) return;
    const { slot, attachment, fading, random } = this;
    this.slot = loadParts({ slot, ...attachment, fading, random }, state).slot;
    this.near = this.world.sky.near(this.timeMs());
    this.computeGains();
  }

  private timeMs(): number {
    return this.world.startMs + this.slot * this.setting.scenario.slotMs;
  }

  private refresh(slot: number, correlation: number): number {
    this.slot = slot;
    this.random.moveNormals(this.fading, correlation);
    const timeMs = this.timeMs();
    this.near = this.world.sky.near(timeMs);
    const { minElevationDeg, gsoExclusionDeg } = this.setting.scenario;
    const { handovers, ...attachment } = reattach(
      this.attachment,
      this.world,
      this.near,
      timeMs,
      new SkyMask(minElevationDeg, gsoExclusionDeg),
    );
    this.attachment = attachment;
    this.computeGains();
    return handovers;
  }

  private computeGains(): void {
    const { radio, channels } = this.setting.facts;
    const { serving, userSeat } = this.attachment;
    const servingKm = serving.map(
      (satellite): Vec3 => this.near.find(({ index }) => index === satellite)?.positionEcefKm ?? [0, 0, 0],
    );
    this.userSeat.set(userSeat);
    this.satelliteEcefKm.set(servingKm.flat());
    const usersKm = this.world.users.map(({ positionKm }) => positionKm);
    const reportedKm = this.world.users.map((user) => user.reportedKm);
    const misses = this.knownCoupling !== this.coupling;
    const aimsKm = misses ? this.drawAimsKm(reportedKm, servingKm) : usersKm;
    this.coupling.setGeometry(usersKm, servingKm, userSeat, aimsKm);
    if (misses) this.knownCoupling.setGeometry(reportedKm, servingKm, userSeat);
    const interferers = this.chooseNeighbours();
    if (this.setting.scenario.protectedSites.limitSum) this.shareLimits(interferers);
    const row = new Float64Array(channels);
    for (const [user, terminal] of this.world.users.entries()) {
      if (userSeat[user] === NONE) row.fill(0);
      else {
        this.rangeKm[user] = distanceKm(terminal.positionKm, servingKm[userSeat[user]]);
        this.fillAttenuation(row, user, servingKm[userSeat[user]]);
        applyLinkBudget(radio, terminal.positionKm, servingKm[userSeat[user]], interferers, row);
        for (let channel = 0; misses && channel < channels; channel++)
          row[channel] *= this.coupling.pointingGain(user);
      }
      this.sinrPerW.set(row, user * channels);
    }
    this.computeEpfd(servingKm, reportedKm, this.epfdSharePerW);
    if (misses) this.computeEpfd(servingKm, aimsKm, this.trueEpfdSharePerW);
    for (const [index, site] of this.world.sites.entries())
      this.neighbourEpfdShare[index] = this.neighbourShare(site, interferers);
  }

  /** Each geometry interval has a stream of its own, so that a snapshot needs to hold none. */
  private drawAimsKm(reportedKm: Vec3[], servingKm: Vec3[]): Vec3[] {
    const random = new Random(`${this.seed}/${this.slot}`, "pointing");
    const { pointingErrorDeg } = this.setting.scenario;
    return reportedKm.map((targetKm, user) =>
      missedAimKm(servingKm[this.userSeat[user]] ?? [0, 0, 0], targetKm, pointingErrorDeg, random),
    );
  }

  private fillAttenuation(row: Float64Array, user: number, satelliteKm: Vec3): void {
    const { fading, rain } = this.setting.scenario;
    const terminal = this.world.users[user];
    const elevationDeg = rain.rateMmPerH > 0 ? lookAngles(terminal, satelliteKm).elevationDeg : undefined;
    for (let channel = 0; channel < row.length; channel++) {
      let lossDb = Math.exp(fading.logMean + fading.logSigma * this.fading[user * row.length + channel]);
      if (elevationDeg !== undefined) {
        const frequencyHz = this.setting.facts.radio.channelHz[channel];
        lossDb += rainAttenuationDb(rain, { latDeg: terminal.latDeg, elevationDeg, frequencyHz });
      }
      row[channel] = fromDb(-Math.min(lossDb, MAX_LOSS_DB));
    }
  }

  /** The nearest satellites that do not serve, each spreading its budget evenly over its beams and channels. */
  private chooseNeighbours(): Interferer[] {
    const { facts, scenario } = this.setting;
    const centreKm = toEcefKm(this.world.area);
    this.neighbours = this.near
      .filter(({ index }) => !this.attachment.serving.includes(index))
      .map((satellite) => ({ satellite, rangeKm: distanceKm(satellite.positionEcefKm, centreKm) }))
      .sort((a, b) => a.rangeKm - b.rangeKm)
      .slice(0, scenario.neighbourSatellites)
      .map(({ satellite }) => satellite);
    const evenW = Math.min(facts.powerCapW, facts.powerBudgetW / (facts.beamsPerSatellite * facts.channels));
    const powerW = this.neighbourPowerW.fill(evenW);
    return this.neighbours.map(({ positionEcefKm: positionKm }, rank) => {
      const below = toGeodetic(positionKm);
      const radiusKm = footprintRadiusKm(below.altitudeKm, scenario.minElevationDeg);
      const beamDirections = this.world.neighbourAims[rank].map(([east, north]) =>
        normalize(subtract(toEcefKm(offsetPoint(below, east * radiusKm, north * radiusKm)), positionKm)),
      );
      return { positionKm, beamDirections, powerW };
    });
  }

  /**
   * Holds the sum to the lowest level of each site's curve. The neighbours turn the site's channel down to
   * their part of it, by their number, and the satellites with users share equally what the neighbours leave.
   */
  private shareLimits(interferers: Interferer[]): void {
    const { sites } = this.world;
    const serving = Math.max(1, new Set(this.attachment.userSeat.filter((seat) => seat !== NONE)).size);
    const neighboursPart = interferers.length / (interferers.length + serving);
    for (const site of sites) {
      const excess = this.neighbourShare(site, interferers) / (neighboursPart * safeShareOfLimit(site));
      if (excess > 1) this.neighbourPowerW[site.channel] /= excess;
    }
    for (const [index, site] of sites.entries()) {
      this.epfdAllowance[index] = (safeShareOfLimit(site) - this.neighbourShare(site, interferers)) / serving;
    }
  }

  private neighbourShare(site: ProtectedSite, interferers: Interferer[]): number {
    const { radio } = this.setting.facts;
    return interferers.reduce((sum, other) => {
      const eirpW = other.powerW[site.channel] * summedBeamGain(radio, other, site.positionKm);
      return sum + eirpW * (epfdPerEirp(radio, site, other.positionKm) / site.limitWPerM2);
    }, 0);
  }

  private computeEpfd(servingKm: Vec3[], aimsKm: Vec3[], sharePerW: Float64Array): void {
    const { radio, users } = this.setting.facts;
    for (const [index, site] of this.world.sites.entries()) {
      const allowedWPerM2 = site.limitWPerM2 * this.epfdAllowance[index];
      const shares = servingKm.map((satelliteKm) => epfdPerEirp(radio, site, satelliteKm) / allowedWPerM2);
      for (const [user, seat] of this.userSeat.entries()) {
        const cosOffAxis = seat === NONE ? 1 : cosAngleAt(servingKm[seat], aimsKm[user], site.positionKm);
        sharePerW[index * users + user] = (shares[seat] ?? 0) * radio.satelliteAntenna.gain(cosOffAxis);
      }
    }
  }
}
