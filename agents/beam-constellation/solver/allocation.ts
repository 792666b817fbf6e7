// A plan with its rates and its value. It counts the interference within each pool and between satellites that are
// close together, and allows a margin for the rest.
import { Radio } from "../../../env/beam-constellation/model/radio.js";
import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import { alphaUtility, alphaUtilitySlope } from "../../../env/beam-direction/reward.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";
import { distanceKm, EARTH_RADIUS_KM, norm, RAD_PER_DEG, vectorAt } from "../../../env/physics/geometry.js";
import { type Estimates, estimatesOf } from "./estimates.js";
import { Plan } from "./plan.js";

/**
 * An aim is the direction from the satellite to the cell, then the beam's relative power, which under held flux is
 * the square of the range, then the cosine off nadir if beams widen with that.
 */
export const AIM_SIZE = 5;
/** Noise and interference over the noise: with the margin alone, and for a first estimate of a link's rate. */
export const LEAST_DISTURBANCE = 1.04;
export const TYPICAL_DISTURBANCE = 1.4;
/** Seen from an altitude away, rivals are within so many of a terminal's half-widths, and near cells of a beam's. */
const RIVAL_HALF_WIDTHS = 9;
const NEAR_HALF_WIDTHS = 15;
const CONCAVITY = 0.12;
/** Less of a beam is not worth taking, unless it is all that a cell wants; nor is this part of a mean cell's dwell. */
const [LEAST_SHARE, LEAST_PART_OF_DWELL] = [0.01, 0.05];
/** A new link counts for at least this much of its rate, as it is whole in the steps after. */
const LEAST_NEW_FACTOR = 0.25;
/** With capacity to spare, dwells grow by up to this factor against the estimates' errors. */
const STRETCH = 1.25;
/** On a full feeder link they double up to this often, as whole dwells load it evenly. */
const FEEDER_PASSES = 6;
/** A longer dwell may cost the others this part of its own rate. */
const STRETCH_HARM = 0.1;

export function cosBetween(aims: Float64Array, at: number, others: Float64Array, otherAt: number): number {
  return aims[at] * others[otherAt] + aims[at + 1] * others[otherAt + 1] + aims[at + 2] * others[otherAt + 2];
}

export class Allocation extends Plan {
  readonly radio: Radio;
  readonly estimates: Estimates;
  leastShare = LEAST_SHARE;
  /** In -v1, or where a handover costs the whole step: held links go first, and the plan is mended at its end. */
  readonly isCareful: boolean;
  /** What a link that is not held gives of its rate in this step, and what it is reckoned to give. */
  keptOfNewLink = 1;
  newLinkFactor = 1;
  /** The most that a beam can carry. */
  readonly zenithMbps: number;
  /** [cells, links] of a whole beam at a typical interference. */
  readonly linkMbps: Float32Array;
  /** [cells] what its Mbit/s count for. */
  readonly weight: Float64Array;
  /** [cells] may exceed the demand. */
  readonly cellMbps: Float64Array;
  /** [cells, channels] noise and interference, over the noise. */
  readonly disturbance: Float64Array;
  /** [cells, channels] of a whole beam. */
  readonly beamMbps: Float64Array;
  /** [cells, channels, AIM_SIZE] */
  readonly aims: Float64Array;
  /** [pools] 1 if changed since a reader last cleared it. */
  isChanged = new Uint8Array(0);
  /** A cell's last Mbit/s counts this much less than its first, which spreads the load over the satellites. */
  concavity = CONCAVITY;
  /** [cells] the value of the next or last Mbit/s. */
  readonly slope: Float64Array;
  /** [cells] how much more to give at once: all that is unmet, or under a fair utility a portion of it. */
  readonly wantedMbps: Float64Array;
  /** Of the utility that the plan is valued by; 0 for the rate served. */
  readonly alpha: number;
  /** [cells] */
  private readonly value: Float64Array;
  /** About what a cell gets if all get alike. There, a Mbit/s has the value 1. */
  private fairMbps = 1;
  /** [seats] the seats that are so close to each that a terminal hears both. */
  rivals: number[][] = [];
  /** Rivals' beams count on cells within this distance. */
  private nearKm = 0;
  /** [seats] from the Earth's centre. */
  private radiiKm: number[] = [];
  private readonly path = new Float64Array(AIM_SIZE);
  /** Grant, link and former share of each change since `commit`. */
  private readonly journal: number[] = [];
  private isStretching = false;

  constructor(view: ConstellationView) {
    super(view);
    const { scenario } = view;
    const grants = this.cells * this.channels;
    this.radio = new Radio(scenario);
    this.zenithMbps = this.radio.rateMbps(this.radio.snr(1));
    this.isCareful = this.hasBudgets || scenario.handover.interruptionMs >= scenario.stepMs;
    this.estimates = estimatesOf(view, this.radio);
    this.linkMbps = new Float32Array(this.cells * this.links);
    this.alpha = view.rewardName === "alpha-utility" ? scenario.alpha : 0;
    this.slope = new Float64Array(this.cells);
    this.wantedMbps = new Float64Array(this.cells);
    this.value = new Float64Array(this.cells);
    this.weight = new Float64Array(this.cells);
    this.cellMbps = new Float64Array(this.cells);
    this.disturbance = new Float64Array(grants);
    this.beamMbps = new Float64Array(grants);
    this.aims = new Float64Array(grants * AIM_SIZE);
  }

  override open(observation: ConstellationObservation): void {
    super.open(observation);
    this.weight.fill(1);
    this.concavity = CONCAVITY;
    this.cellMbps.fill(0);
    this.isChanged = new Uint8Array(this.members.length);
    this.commit();
    const { handover, stepMs } = this.view.scenario;
    const kept = Math.max(0, 1 - handover.interruptionMs / stepMs);
    this.keptOfNewLink = this.isCareful && observation.step[0] === 0 ? 1 : kept;
    this.newLinkFactor = this.isCareful ? Math.max(LEAST_NEW_FACTOR, this.keptOfNewLink) : kept;
    const beams = sumOf(this.seatShare) * this.payload.beams;
    const mostMbps = (beams * this.zenithMbps) / 2;
    this.fairMbps = Math.min(sumOf(observation.demandMbps), mostMbps) / this.cells;
    if (this.hasBudgets)
      this.leastShare = Math.min(
        LEAST_SHARE,
        (LEAST_PART_OF_DWELL * this.fairMbps) / this.zenithMbps || LEAST_SHARE,
      );
    this.revalue();
    this.findRivals();
    const { linkSnr } = observation;
    for (let link = 0; link < linkSnr.length; link++)
      this.linkMbps[link] =
        linkSnr[link] > 0 ? this.estimates.rateMbps(linkSnr[link] / TYPICAL_DISTURBANCE) : 0;
  }

  /** The served ground's part of a seat's beams. */
  beamsOf(seat: number): number {
    return this.seatShare[seat] * this.payload.beams;
  }

  /** What is left of the seat's fullest budget, as that share of its beams. */
  spareBeams(seat: number): number {
    const { beams, totalPowerW, feederMbps } = this.payload;
    const byPower = totalPowerW < Infinity ? (beams * this.wattsLeft[seat]) / totalPowerW : Infinity;
    const byFeeder = feederMbps < Infinity ? (beams * this.feederLeftMbps[seat]) / feederMbps : Infinity;
    return Math.max(0, Math.min(this.beamsLeft[seat], byPower, byFeeder));
  }

  /** What a beam on the link takes of its satellite, in beams: more than one if it needs more than its part of the power. */
  costOf(link: number): number {
    return Math.max(1, (this.wattsOf(link) * this.payload.beams) / this.payload.totalPowerW);
  }

  unmetMbps(cell: number): number {
    return this.observation.demandMbps[cell] - this.cellMbps[cell];
  }

  /** Call after changing `weight` or `concavity`. */
  revalue(): void {
    this.isChanged.fill(1);
    for (let cell = 0; cell < this.cells; cell++) this.addRate(cell, 0);
  }

  rateOf(link: number, disturbance: number): number {
    const mbps = this.estimates.rateMbps(this.observation.linkSnr[link] / disturbance);
    return this.isHeld[link] === 1 ? mbps : mbps * this.newLinkFactor;
  }

  writeAim(seat: number, cell: number, aims: Float64Array, at: number): void {
    const { satelliteKm } = this.observation;
    const { cellKm } = this.view.facts;
    const from = 3 * this.satelliteOf[seat];
    const to = 3 * cell;
    const x = cellKm[to] - satelliteKm[from];
    const y = cellKm[to + 1] - satelliteKm[from + 1];
    const z = cellKm[to + 2] - satelliteKm[from + 2];
    const square = x * x + y * y + z * z;
    const perKm = 1 / Math.sqrt(square);
    aims[at] = x * perKm;
    aims[at + 1] = y * perKm;
    aims[at + 2] = z * perKm;
    aims[at + 3] = square;
    if (!this.hasBudgets) return;
    const axialKm = x * satelliteKm[from] + y * satelliteKm[from + 1] + z * satelliteKm[from + 2];
    const cosOffNadir = (-axialKm * perKm) / this.radiiKm[seat];
    aims[at + 3] *= this.radio.fluxShare(1 / perKm) / this.radio.scanGain(cosOffNadir);
    aims[at + 4] = this.radio.broadens ? cosOffNadir : 0;
  }

  /** The beam's relative gain between two aims of one satellite. A flat array sees only their parts in its plane. */
  beamGain(aims: Float64Array, at: number, others: Float64Array, otherAt: number): number {
    const axial = aims[at + 4] - others[otherAt + 4];
    return this.estimates.beam.gain(cosBetween(aims, at, others, otherAt) + (axial * axial) / 2);
  }

  /** The beam's relative gain at the angle between an aim and a grant's. */
  gainBetween(aims: Float64Array, at: number, grant: number): number {
    return this.beamGain(aims, at, this.aims, grant * AIM_SIZE);
  }

  /** As `set`, with the rates that follow. Gives the rise in value. */
  change(grant: number, link: number, share: number): number {
    this.journal.push(grant, link, this.share[grant]);
    return this.apply(grant, link, share);
  }

  commit(): void {
    this.journal.length = 0;
  }

  /** A point to which `undo` can go back. */
  mark(): number {
    return this.journal.length;
  }

  /** Takes back the changes since the mark, or since `commit`. */
  undo(mark = 0): void {
    const { journal } = this;
    for (let at = journal.length - 3; at >= mark; at -= 3)
      this.apply(journal[at], journal[at + 1], journal[at + 2]);
    journal.length = mark;
  }

  override toAction(): ConstellationAction {
    if (this.isCareful) this.stretch();
    return super.toAction();
  }

  protected override feederLoadMbps(link: number): number {
    return this.isStretching
      ? 0
      : this.estimates.rateMbps(this.observation.linkSnr[link] / LEAST_DISTURBANCE);
  }

  /**
   * Lengthens dwells into what is left of the beams and power. That covers the estimates' errors and the guard
   * times, and evens out the load on a full feeder link.
   */
  private stretch(): void {
    const { channels, payload } = this;
    const guardShare = payload.guardUs / (1000 * this.view.scenario.stepMs);
    this.isStretching = true;
    for (let pass = 0; pass < FEEDER_PASSES; pass++) {
      for (const [pool, members] of this.members.entries()) {
        const seat = (pool / channels) | 0;
        const isFeederFull = this.feederLeftMbps[seat] < 0.1 * this.seatShare[seat] * payload.feederMbps;
        if (pass >= 2 && !isFeederFull) continue;
        for (const grant of members) {
          const [link, share] = [this.linkOf[grant], this.share[grant]];
          const wanted = share * (isFeederFull ? 1 : Math.sqrt(STRETCH) - 1) + guardShare;
          const added = Math.min(wanted, 1 - share, this.roomFor(pool, link));
          if (!(added > 1e-9)) continue;
          this.commit();
          const rise = this.change(grant, link, share + added);
          if (rise < -STRETCH_HARM * added * this.beamMbps[grant]) this.undo();
        }
      }
    }
    this.isStretching = false;
  }

  private apply(grant: number, link: number, share: number): number {
    const { aims, channels } = this;
    const at = grant * AIM_SIZE;
    const added = share - this.share[grant];
    const seat = this.seatOf[link];
    const cell = (grant / channels) | 0;
    const channel = grant - cell * channels;
    const members = this.members[seat * channels + channel];
    const isFresh = this.linkOf[grant] === NONE;
    if (isFresh) this.writeAim(seat, cell, aims, at);
    let rise = 0;
    let heard = 0;
    for (let place = 0; place < members.length; place++) {
      const other = members[place];
      if (other === grant) continue;
      const gain = this.gainBetween(aims, at, other);
      const ranges = aims[at + 3] / aims[other * AIM_SIZE + 3];
      heard += (this.share[other] * gain) / ranges;
      rise += this.disturb(other, added * gain * ranges);
    }
    for (const rival of this.rivals[seat]) {
      const others = this.members[rival * channels + channel];
      for (let place = 0; place < others.length; place++) {
        const other = others[place];
        if (!this.areNear(cell, (other / channels) | 0)) continue;
        if (isFresh) heard += this.share[other] * this.crossGain(rival, other, grant);
        rise += this.disturb(other, added * this.crossGain(seat, grant, other));
      }
    }
    if (isFresh) {
      this.disturbance[grant] = LEAST_DISTURBANCE + this.observation.linkSnr[link] * heard;
      this.beamMbps[grant] = this.rateOf(link, this.disturbance[grant]);
    }
    this.set(grant, link, share);
    this.isChanged[seat * channels + channel] = 1;
    return rise + this.addRate(cell, added * this.beamMbps[grant]);
  }

  /** Adds interference, as a share of the grant's own signal. Gives the rise in value. */
  private disturb(grant: number, power: number): number {
    const link = this.linkOf[grant];
    const before = this.beamMbps[grant];
    this.disturbance[grant] += power * this.observation.linkSnr[link];
    this.beamMbps[grant] = this.rateOf(link, this.disturbance[grant]);
    return this.addRate((grant / this.channels) | 0, this.share[grant] * (this.beamMbps[grant] - before));
  }

  /** What a whole beam of `grant`, from `seat`, gives at another satellite's grant, over that one's own signal. */
  private crossGain(seat: number, grant: number, victim: number): number {
    const { path } = this;
    this.writeAim(seat, (victim / this.channels) | 0, path, 0);
    const terminalGain = this.radio.terminal.gain(cosBetween(path, 0, this.aims, victim * AIM_SIZE));
    return (terminalGain * this.gainBetween(path, 0, grant) * this.aims[grant * AIM_SIZE + 3]) / path[3];
  }

  private areNear(cell: number, other: number): boolean {
    const { cellKm } = this.view.facts;
    const x = cellKm[3 * cell] - cellKm[3 * other];
    const y = cellKm[3 * cell + 1] - cellKm[3 * other + 1];
    const z = cellKm[3 * cell + 2] - cellKm[3 * other + 2];
    return x * x + y * y + z * z < this.nearKm * this.nearKm;
  }

  private findRivals(): void {
    const { satelliteAntenna, terminalAntenna } = this.view.scenario;
    const positions = this.satelliteOf.map((satellite) => vectorAt(this.observation.satelliteKm, satellite));
    this.radiiKm = positions.map(norm);
    const altitudeKm = sumOf(this.radiiKm) / positions.length - EARTH_RADIUS_KM;
    const apartKm = RIVAL_HALF_WIDTHS * altitudeKm * terminalAntenna.halfBeamwidthDeg * RAD_PER_DEG;
    this.nearKm = NEAR_HALF_WIDTHS * altitudeKm * satelliteAntenna.halfBeamwidthDeg * RAD_PER_DEG;
    this.rivals = positions.map(() => []);
    for (let seat = 0; seat < positions.length; seat++) {
      for (let other = 0; other < seat; other++) {
        if (distanceKm(positions[seat], positions[other]) >= apartKm) continue;
        this.rivals[seat].push(other);
        this.rivals[other].push(seat);
      }
    }
  }

  /** Gives the rise in value. */
  private addRate(cell: number, mbps: number): number {
    const demandMbps = this.observation.demandMbps[cell];
    const before = this.value[cell];
    this.cellMbps[cell] += mbps;
    const servedMbps = Math.max(0, Math.min(this.cellMbps[cell], demandMbps));
    const weight = this.weight[cell];
    if (this.alpha === 0) {
      const fall = servedMbps > 0 ? (this.concavity * servedMbps) / demandMbps : 0;
      this.value[cell] = weight * servedMbps * (1 - fall / 2);
      this.slope[cell] = weight * (1 - fall);
      this.wantedMbps[cell] = demandMbps - servedMbps;
    } else {
      const scale = weight / alphaUtilitySlope(this.alpha, this.fairMbps);
      const portionMbps = Math.min(demandMbps - servedMbps, Math.max(this.fairMbps, servedMbps) / 2);
      this.value[cell] = scale * alphaUtility(this.alpha, servedMbps);
      this.slope[cell] = scale * alphaUtilitySlope(this.alpha, servedMbps + portionMbps / 4);
      this.wantedMbps[cell] = portionMbps;
    }
    return this.value[cell] - before;
  }
}
