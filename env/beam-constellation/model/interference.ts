// Each grant's SINR. Satellites do not hop in step, so another grant on the channel interferes by its share:
//   I / N = snr · Σ share · (its range to its own cell / its range to this one)² · beam's gain · terminal's gain · fade
// with both gains over their peaks, and snr that of the terminal as it is aimed, under a clear sky. In -v1 each
// beam's term follows its power too, and near beams are taken at each of a cell's points.
import { NONE } from "../../core/none.js";
import { norm, RAD_PER_DEG, type Vec3 } from "../../physics/geometry.js";
import type { SkySatellite } from "../../physics/sky.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import type { ConstellationFacts, Grants } from "../types.js";
import { areaPoints, placePoints } from "./cell-area.js";
import type { Ground } from "./ground.js";
import { cosOffNadir, type Links } from "./links.js";
import { payloadOf } from "./payload.js";
import type { Pattern, Radio } from "./radio.js";

/** What is left out of another satellite's beams is at most this share of the noise. */
const NEGLIGIBLE_INR = 2e-3;
/** A near beam that could give no more than this is taken at the cell's centre alone. */
const FAINT_INR = 0.02;
const LEVELS = 32;
const MOST_EXCESS = 2 ** (LEVELS - 2);
const CHORD_STEP = 0.0005;
const CEILINGS_PER_UNIT = 256;
/** Up to this many beams, looking at all is quicker than a search. */
const SHORT_POOL = 10;
const WHOLE_SKY_CHORD = 2.01;
/** Beams within so many of a cell's radii and of their own half-widths differ over the cell. */
const [NEAR_RADII, NEAR_HALF_WIDTHS] = [3, 2];
/** An aim is a direction as the array sees it: see `writeAim`. */
const AIM_SIZE = 4;
/** A beam is its aim, then its share times its power, which is the square of its range at nadir and under the cap. */
const BEAM_SIZE = 5;
/** A path is its aim, then its true direction, then its gain with the fade, then that fade. */
const [DIRECTION, GAIN, FADE, PATH_SIZE] = [4, 7, 8, 9];

/** Takes a grant's SINR and SNR at each of its cell's points. */
export type Listener = (grant: number, sinrs: Float64Array, snrs: Float64Array) => void;

/** [LEVELS] the chord of the off-axis angle past which the gain stays under 2^-level. */
function reachesOf(pattern: Pattern): Float64Array {
  const reaches = new Float64Array(LEVELS);
  let level = LEVELS - 1;
  for (let chord = 2; chord >= 0; chord -= CHORD_STEP) {
    const gain = pattern.gain(1 - (chord * chord) / 2);
    for (; level >= 0 && gain >= 2 ** -level; level--) reaches[level] = chord + CHORD_STEP;
  }
  return reaches;
}

/** The most gain in each step of the off-axis cosine, from -1, over `NEGLIGIBLE_INR`. */
function ceilingsOf(pattern: Pattern): Float64Array {
  const ceilings = new Float64Array(2 * CEILINGS_PER_UNIT + 1);
  let most = 0;
  for (let chord = 2; chord > -CHORD_STEP; chord -= CHORD_STEP) {
    const cosine = 1 - Math.max(0, chord) ** 2 / 2;
    const entry = Math.floor((1 + cosine) * CEILINGS_PER_UNIT);
    most = Math.max(most, pattern.gain(cosine));
    ceilings.fill(most / NEGLIGIBLE_INR, Math.max(0, entry - 1), entry + 2);
  }
  return ceilings;
}

/** The cosine of the angle between two aims, which gives the gain of one towards the other. */
function cosBetween(aims: Float64Array, at: number, others: Float64Array, otherAt: number): number {
  const across =
    aims[at] * others[otherAt] + aims[at + 1] * others[otherAt + 1] + aims[at + 2] * others[otherAt + 2];
  return across + aims[at + 3] + others[otherAt + 3];
}

export class Interference {
  /** [cells, channels] after `solve`. */
  readonly rangeKm: Float64Array;
  private readonly reaches: Float64Array;
  private readonly terminalCeilings: Float64Array;
  private readonly isExact: boolean;
  private readonly crossPolar: number;
  /** [satellites] each near one's place in `links.near`. A pool is one channel of one of them. */
  private readonly seatOf: Int32Array;
  /** [near] their distances from the Earth's centre. */
  private radiiKm: number[] = [];
  /** [pools + 1] where each pool's beams start. */
  private starts = new Int32Array(0);
  /** [pools] the sum of their beams' last entries. */
  private poolPower = new Float64Array(0);
  /** [beams, BEAM_SIZE] by pool, and within one by the aim's first entry. */
  private readonly beams: Float64Array;
  private readonly grantOfBeam: Int32Array;
  /** [near, PATH_SIZE] to the cell at hand. */
  private paths = new Float64Array(0);
  /** [near] the first `heard` are the seats that the cell at hand hears. */
  private heardSeats = new Int32Array(0);
  private heard = 0;
  private cell = NONE;
  /** [points, 2] in a unit disc, and [points, 3] in the cell at hand. */
  private readonly points: Float64Array;
  private readonly pointsKm: Float64Array;
  /** [near, points, AIM_SIZE] and [near] the cell that each seat's were last worked out for. */
  private pointAims = new Float64Array(0);
  private aimedCell = new Int32Array(0);
  /** [points] of the grant at hand. */
  private readonly nearInr: Float64Array;
  private readonly sinrs: Float64Array;
  private readonly snrs: Float64Array;
  /** The beams that `leak` left to be taken point by point. */
  private readonly nearBeams: number[] = [];
  private readonly aim = new Float64Array(AIM_SIZE);

  constructor(
    scenario: ConstellationV1Scenario,
    private readonly facts: ConstellationFacts,
    private readonly ground: Ground,
    private readonly links: Links,
    private readonly radio: Radio,
  ) {
    const grants = facts.cells * facts.channels;
    const count = scenario.cells.areaPoints;
    this.isExact = scenario.link.exactInterference;
    this.crossPolar = payloadOf(scenario).crossPolar;
    this.reaches = this.isExact ? new Float64Array(LEVELS).fill(WHOLE_SKY_CHORD) : reachesOf(radio.beam);
    this.terminalCeilings = ceilingsOf(radio.terminal);
    this.seatOf = new Int32Array(facts.satellites);
    this.rangeKm = new Float64Array(grants);
    this.beams = new Float64Array(grants * BEAM_SIZE);
    this.grantOfBeam = new Int32Array(grants);
    this.points = areaPoints(count);
    this.pointsKm = new Float64Array(3 * count);
    [this.nearInr, this.sinrs, this.snrs] = [0, 1, 2].map(() => new Float64Array(count));
  }

  /** Tells `listen` of every grant, in order. `backOff` is [satellites], a factor on each one's power. */
  solve(grants: Grants, backOff: Float64Array, listen: Listener): void {
    const { channels } = this.facts;
    const { sinrs, snrs } = this;
    this.gatherBeams(grants, backOff);
    for (const [tile, { first, end }] of this.ground.tiles.entries()) {
      for (let grant = first * channels; grant < end * channels; grant++) {
        const satellite = grants.satellite[grant];
        if (satellite === NONE) continue;
        const cell = Math.floor(grant / channels);
        if (cell !== this.cell) this.tracePaths(cell, tile);
        const seat = this.seatOf[satellite];
        const snr = this.clearSnr(seat);
        const farInr = this.inrOf(grant, seat, snr);
        const centreSnr =
          snr *
          this.paths[seat * PATH_SIZE + FADE] *
          this.radio.fluxShare(this.rangeKm[grant]) *
          backOff[satellite];
        if (sinrs.length > 1) this.aimAtPoints(seat);
        for (let point = 0; point < sinrs.length; point++) {
          snrs[point] =
            sinrs.length > 1 ? centreSnr * this.gainAt(seat, point, this.paths, seat * PATH_SIZE) : centreSnr;
          sinrs[point] = snrs[point] / (1 + farInr + this.nearInr[point]);
        }
        listen(grant, sinrs, snrs);
      }
    }
  }

  /** After `solve`: the interference over the noise that a further grant would meet, as a mean over the cell. */
  probe(tile: number, grant: number, satellite: number): number {
    const cell = Math.floor(grant / this.facts.channels);
    if (cell !== this.cell) this.tracePaths(cell, tile);
    const seat = this.seatOf[satellite];
    this.tracePath(seat);
    const farInr = this.inrOf(grant, seat, this.clearSnr(seat));
    return farInr + this.nearInr.reduce((sum, inr) => sum + inr) / this.nearInr.length;
  }

  /**
   * A flat array's pattern depends on a direction's part in its own plane, which is what widens its beams off
   * nadir. An aim is that part, then half the square of the rest, so that `cosBetween` is 1 - distance² / 2.
   */
  private writeAim(seat: number, x: number, y: number, z: number, aims: Float64Array, at: number): void {
    const from = this.links.near[seat].positionEcefKm;
    const perRadius = this.radio.broadens ? 1 / this.radiiKm[seat] : 0;
    const axial = (x * from[0] + y * from[1] + z * from[2]) * perRadius;
    aims[at] = x - axial * from[0] * perRadius;
    aims[at + 1] = y - axial * from[1] * perRadius;
    aims[at + 2] = z - axial * from[2] * perRadius;
    aims[at + 3] = (axial * axial) / 2;
  }

  private scanGain(seat: number, toKm: Vec3, rangeKm: number): number {
    return this.radio.scanGain(
      cosOffNadir(this.links.near[seat].positionEcefKm, this.radiiKm[seat], toKm, rangeKm),
    );
  }

  private gatherBeams({ satellite, share }: Grants, backOff: Float64Array): void {
    const { seatOf, beams, grantOfBeam, rangeKm, aim } = this;
    const { near, cellKm } = this.links;
    const { channels } = this.facts;
    for (const [seat, { index }] of near.entries()) seatOf[index] = seat;
    const poolOf = (grant: number): number => seatOf[satellite[grant]] * channels + (grant % channels);
    const starts = new Int32Array(near.length * channels + 1);
    for (let grant = 0; grant < satellite.length; grant++)
      if (satellite[grant] !== NONE) starts[poolOf(grant) + 1]++;
    for (let pool = 1; pool < starts.length; pool++) starts[pool] += starts[pool - 1];
    const ends = starts.slice();
    this.starts = starts;
    this.radiiKm = near.map(({ positionEcefKm }) => norm(positionEcefKm));
    this.poolPower = new Float64Array(starts.length);
    this.paths = new Float64Array(near.length * PATH_SIZE);
    this.heardSeats = new Int32Array(near.length);
    this.pointAims = new Float64Array(near.length * this.sinrs.length * AIM_SIZE);
    this.aimedCell = new Int32Array(near.length).fill(NONE);
    this.cell = NONE;
    for (let grant = 0; grant < satellite.length; grant++) {
      if (satellite[grant] === NONE) continue;
      const seat = seatOf[satellite[grant]];
      const from = near[seat].positionEcefKm;
      const to = cellKm[Math.floor(grant / channels)];
      const x = to[0] - from[0];
      const y = to[1] - from[1];
      const z = to[2] - from[2];
      const range = Math.sqrt(x * x + y * y + z * z);
      this.writeAim(seat, x / range, y / range, z / range, aim, 0);
      const pool = poolOf(grant);
      let beam = ends[pool]++;
      for (; beam > starts[pool] && beams[(beam - 1) * BEAM_SIZE] > aim[0]; beam--) {
        for (let at = beam * BEAM_SIZE; at < (beam + 1) * BEAM_SIZE; at++) beams[at] = beams[at - BEAM_SIZE];
        grantOfBeam[beam] = grantOfBeam[beam - 1];
      }
      const drive =
        (this.radio.fluxShare(range) * backOff[satellite[grant]]) / this.scanGain(seat, to, range);
      const power = share[grant] * range * range * drive;
      for (let entry = 0; entry < AIM_SIZE; entry++) beams[beam * BEAM_SIZE + entry] = aim[entry];
      beams[beam * BEAM_SIZE + AIM_SIZE] = power;
      grantOfBeam[beam] = grant;
      rangeKm[grant] = range;
      this.poolPower[pool] += power;
    }
  }

  private tracePaths(cell: number, tile: number): void {
    const { starts, seatOf, links, ground } = this;
    const { channels } = this.facts;
    const candidates: readonly SkySatellite[] = links.nearTile[tile];
    this.cell = cell;
    this.heard = 0;
    placePoints(this.points, links.cellKm[cell], links.up[cell], ground.discKm[cell], this.pointsKm);
    for (const { index } of candidates) {
      const seat = seatOf[index];
      if (starts[seat * channels] !== starts[(seat + 1) * channels] && this.tracePath(seat))
        this.heardSeats[this.heard++] = seat;
    }
  }

  /** Gives whether the cell at hand hears the seat. */
  private tracePath(seat: number): boolean {
    const { paths, links, cell } = this;
    const from = links.near[seat].positionEcefKm;
    const to = links.cellKm[cell];
    const up = links.up[cell];
    const x = to[0] - from[0];
    const y = to[1] - from[1];
    const z = to[2] - from[2];
    const perKm = 1 / Math.sqrt(x * x + y * y + z * z);
    const sine = -(x * up[0] + y * up[1] + z * up[2]) * perKm;
    if (sine < links.hearing.sinFloor) return false;
    const fade = this.radio.fade(this.ground.places[cell].latDeg, sine);
    const path = seat * PATH_SIZE;
    this.writeAim(seat, x * perKm, y * perKm, z * perKm, paths, path);
    paths[path + DIRECTION] = x * perKm;
    paths[path + DIRECTION + 1] = y * perKm;
    paths[path + DIRECTION + 2] = z * perKm;
    paths[path + GAIN] = fade * perKm * perKm * this.scanGain(seat, to, 1 / perKm);
    paths[path + FADE] = fade;
    return true;
  }

  private aimAtPoints(seat: number): void {
    if (this.aimedCell[seat] === this.cell) return;
    this.aimedCell[seat] = this.cell;
    const { pointsKm } = this;
    const count = this.sinrs.length;
    const from = this.links.near[seat].positionEcefKm;
    for (let point = 0; point < count; point++) {
      const x = pointsKm[3 * point] - from[0];
      const y = pointsKm[3 * point + 1] - from[1];
      const z = pointsKm[3 * point + 2] - from[2];
      const perKm = 1 / Math.sqrt(x * x + y * y + z * z);
      this.writeAim(seat, x * perKm, y * perKm, z * perKm, this.pointAims, (seat * count + point) * AIM_SIZE);
    }
  }

  /** After `aimAtPoints`: the gain at a point of the seat's beam with this aim. */
  private gainAt(seat: number, point: number, aims: Float64Array, at: number): number {
    return this.radio.beam.gain(
      cosBetween(this.pointAims, (seat * this.sinrs.length + point) * AIM_SIZE, aims, at),
    );
  }

  private clearSnr(seat: number): number {
    const { paths } = this;
    const up = this.links.up[this.cell];
    const at = seat * PATH_SIZE + DIRECTION;
    return this.radio.snr(-(paths[at] * up[0] + paths[at + 1] * up[1] + paths[at + 2] * up[2]));
  }

  /** Gives the part that is the same all over the cell, and leaves the rest in `nearInr`. */
  private inrOf(grant: number, ownSeat: number, snr: number): number {
    const { paths, poolPower, radio, reaches, crossPolar, nearBeams } = this;
    const { channels } = this.facts;
    const channel = grant - this.cell * channels;
    const x = paths[ownSeat * PATH_SIZE + DIRECTION];
    const y = paths[ownSeat * PATH_SIZE + DIRECTION + 1];
    const z = paths[ownSeat * PATH_SIZE + DIRECTION + 2];
    // A satellite that is heard through the terminal's main lobe is at about the same range.
    const cellRad = this.sinrs.length > 1 ? this.cellRad(ownSeat) : 0;
    const nearChord =
      NEAR_RADII * cellRad + NEAR_HALF_WIDTHS * radio.beam.antenna.halfBeamwidthDeg * RAD_PER_DEG;
    const nearCosine = cellRad === 0 ? Infinity : this.isExact ? -Infinity : 1 - (nearChord * nearChord) / 2;
    const sides = crossPolar > 0 ? 2 : 1;
    this.nearInr.fill(0);
    let inr = 0;
    for (let place = 0; place < this.heard; place++) {
      const seat = this.heardSeats[place];
      const path = seat * PATH_SIZE;
      for (let side = 0; side < sides; side++) {
        const pool = seat * channels + (channel ^ side);
        if (poolPower[pool] === 0) continue;
        const cosine =
          x * paths[path + DIRECTION] + y * paths[path + DIRECTION + 1] + z * paths[path + DIRECTION + 2];
        const scale = snr * paths[path + GAIN] * (side === 0 ? 1 : crossPolar);
        // If all of the pool were aimed here, it would give this many times what is negligible.
        const excess =
          scale * poolPower[pool] * this.terminalCeilings[((1 + cosine) * CEILINGS_PER_UNIT) | 0];
        if (side > 0 && excess < 1 && !this.isExact) continue;
        const reach =
          seat === ownSeat && side === 0
            ? WHOLE_SKY_CHORD
            : reaches[32 - Math.clz32(excess < MOST_EXCESS ? excess | 0 : MOST_EXCESS)] + cellRad;
        const leak = this.leak(pool, path, reach, nearCosine, grant);
        if (leak > 0) inr += scale * leak * radio.terminal.gain(cosine);
        if (nearBeams.length > 0) inr += this.addNearBeams(seat, scale * radio.terminal.gain(cosine));
      }
    }
    return inr;
  }

  private cellRad(seat: number): number {
    const from = this.links.near[seat].positionEcefKm;
    const to = this.links.cellKm[this.cell];
    return (
      this.ground.discKm[this.cell] /
      Math.sqrt((to[0] - from[0]) ** 2 + (to[1] - from[1]) ** 2 + (to[2] - from[2]) ** 2)
    );
  }

  /** Empties `nearBeams` into `nearInr`, but gives those that are too faint for that as one figure. */
  private addNearBeams(seat: number, scale: number): number {
    const { beams, nearInr, nearBeams } = this;
    let faintInr = 0;
    for (const at of nearBeams) {
      const inr = scale * beams[at + AIM_SIZE];
      if (inr < FAINT_INR && !this.isExact) {
        faintInr += inr * this.radio.beam.gain(cosBetween(this.paths, seat * PATH_SIZE, beams, at));
        continue;
      }
      this.aimAtPoints(seat);
      for (let point = 0; point < nearInr.length; point++)
        nearInr[point] += inr * this.gainAt(seat, point, beams, at);
    }
    nearBeams.length = 0;
    return faintInr;
  }

  /** What a pool's beams within `reach` of a path send along it, all but `grant`'s own and the near ones. */
  private leak(pool: number, path: number, reach: number, nearCosine: number, grant: number): number {
    const { beams, paths } = this;
    const x = paths[path];
    const y = paths[path + 1];
    const z = paths[path + 2];
    const lift = paths[path + 3];
    const leastCosine = 1 - (reach * reach) / 2;
    let beam = this.starts[pool];
    let end = this.starts[pool + 1];
    if (end - beam > SHORT_POOL) {
      beam = this.firstFrom(x - reach, beam, end);
      end = this.firstFrom(x + reach, beam, end);
    }
    let sum = 0;
    for (; beam < end; beam++) {
      const at = beam * BEAM_SIZE;
      const cosine = x * beams[at] + y * beams[at + 1] + z * beams[at + 2] + lift + beams[at + 3];
      if (!(cosine >= leastCosine) || this.grantOfBeam[beam] === grant) continue;
      if (cosine > nearCosine) this.nearBeams.push(at);
      else sum += beams[at + AIM_SIZE] * this.radio.beam.gain(cosine);
    }
    return sum;
  }

  /** The first of a pool's beams whose aim's first entry is at least `x`. */
  private firstFrom(x: number, first: number, end: number): number {
    let low = first;
    for (let high = end; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.beams[middle * BEAM_SIZE] < x) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
