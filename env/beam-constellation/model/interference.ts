// Each grant's SINR. Satellites do not hop in step, so another grant on the channel interferes by its share:
//   I / N = snr · Σ share · (its range to its own cell / its range to this one)² · beam's gain · terminal's gain · fade
// with both gains over their peaks, and snr that of the terminal as it is aimed, under a clear sky.
import { NONE } from "../../core/none.js";
import type { SkySatellite } from "../../physics/sky.js";
import type { ConstellationFacts, Grants } from "../types.js";
import type { Ground } from "./ground.js";
import type { Links } from "./links.js";
import type { Pattern, Radio } from "./radio.js";

/** What is left out of another satellite's beams is at most this share of the noise. */
const NEGLIGIBLE_INR = 2e-3;
const LEVELS = 32;
const MOST_EXCESS = 2 ** (LEVELS - 2);
const CHORD_STEP = 0.0005;
const CEILINGS_PER_UNIT = 256;
/** Up to this many beams, looking at all is quicker than a search. */
const SHORT_POOL = 10;
const WHOLE_SKY_CHORD = 2.01;
/** A beam is its direction from its satellite, then its share times the square of its range. */
const BEAM_SIZE = 4;
/** A path is its direction from the satellite, then its fade over the square of its range, then that fade. */
const PATH_SIZE = 5;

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

export class Interference {
  /** [cells, channels] after `solve`. */
  readonly rangeKm: Float64Array;
  private readonly reaches: Float64Array;
  private readonly terminalCeilings: Float64Array;
  /** [satellites] each near one's place in `links.near`. A pool is one channel of one of them. */
  private readonly seatOf: Int32Array;
  /** [pools + 1] where each pool's beams start. */
  private starts = new Int32Array(0);
  /** [pools] the sum of their beams' last entries. */
  private poolPower = new Float64Array(0);
  /** [beams, BEAM_SIZE] by pool, and within one by the direction's first entry. */
  private readonly beams: Float64Array;
  private readonly grantOfBeam: Int32Array;
  /** [near, PATH_SIZE] to the cell at hand. */
  private paths = new Float64Array(0);
  /** [near] the first `heard` are the seats that the cell at hand hears. */
  private heardSeats = new Int32Array(0);
  private heard = 0;

  constructor(
    private readonly facts: ConstellationFacts,
    private readonly ground: Ground,
    private readonly links: Links,
    private readonly radio: Radio,
    isExact: boolean,
  ) {
    const grants = facts.cells * facts.channels;
    this.reaches = isExact ? new Float64Array(LEVELS).fill(WHOLE_SKY_CHORD) : reachesOf(radio.beam);
    this.terminalCeilings = ceilingsOf(radio.terminal);
    this.seatOf = new Int32Array(facts.satellites);
    this.rangeKm = new Float64Array(grants);
    this.beams = new Float64Array(grants * BEAM_SIZE);
    this.grantOfBeam = new Int32Array(grants);
  }

  /** Fills `grants.sinr`. */
  solve(grants: Grants): void {
    const { channels } = this.facts;
    this.gatherBeams(grants);
    for (const [tile, { first, end }] of this.ground.tiles.entries()) {
      for (let cell = first, traced = NONE; cell < end; cell++) {
        for (let grant = cell * channels; grant < (cell + 1) * channels; grant++) {
          if (grants.satellite[grant] === NONE) continue;
          if (traced !== cell) this.tracePaths(cell, this.links.nearTile[tile]);
          traced = cell;
          grants.sinr[grant] = this.sinrOf(cell, grant, this.seatOf[grants.satellite[grant]]);
        }
      }
    }
  }

  private gatherBeams({ satellite, share }: Grants): void {
    const { seatOf, beams, grantOfBeam, rangeKm } = this;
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
    this.poolPower = new Float64Array(starts.length);
    this.paths = new Float64Array(near.length * PATH_SIZE);
    this.heardSeats = new Int32Array(near.length);
    for (let grant = 0; grant < satellite.length; grant++) {
      if (satellite[grant] === NONE) continue;
      const from = near[seatOf[satellite[grant]]].positionEcefKm;
      const to = cellKm[Math.floor(grant / channels)];
      const x = to[0] - from[0];
      const y = to[1] - from[1];
      const z = to[2] - from[2];
      const range = Math.sqrt(x * x + y * y + z * z);
      const pool = poolOf(grant);
      let beam = ends[pool]++;
      for (; beam > starts[pool] && beams[(beam - 1) * BEAM_SIZE] > x / range; beam--) {
        for (let at = beam * BEAM_SIZE; at < (beam + 1) * BEAM_SIZE; at++) beams[at] = beams[at - BEAM_SIZE];
        grantOfBeam[beam] = grantOfBeam[beam - 1];
      }
      beams[beam * BEAM_SIZE] = x / range;
      beams[beam * BEAM_SIZE + 1] = y / range;
      beams[beam * BEAM_SIZE + 2] = z / range;
      beams[beam * BEAM_SIZE + 3] = share[grant] * range * range;
      grantOfBeam[beam] = grant;
      rangeKm[grant] = range;
      this.poolPower[pool] += share[grant] * range * range;
    }
  }

  private tracePaths(cell: number, candidates: readonly SkySatellite[]): void {
    const { paths, starts, seatOf, links } = this;
    const { channels } = this.facts;
    const to = links.cellKm[cell];
    const up = links.up[cell];
    const { latDeg } = this.ground.places[cell];
    this.heard = 0;
    for (const { index, positionEcefKm: from } of candidates) {
      const seat = seatOf[index];
      if (starts[seat * channels] === starts[(seat + 1) * channels]) continue;
      const x = to[0] - from[0];
      const y = to[1] - from[1];
      const z = to[2] - from[2];
      const perKm = 1 / Math.sqrt(x * x + y * y + z * z);
      const sine = -(x * up[0] + y * up[1] + z * up[2]) * perKm;
      if (sine < links.hearing.sinFloor) continue;
      const fade = this.radio.fade(latDeg, sine);
      paths[seat * PATH_SIZE] = x * perKm;
      paths[seat * PATH_SIZE + 1] = y * perKm;
      paths[seat * PATH_SIZE + 2] = z * perKm;
      paths[seat * PATH_SIZE + 3] = fade * perKm * perKm;
      paths[seat * PATH_SIZE + 4] = fade;
      this.heardSeats[this.heard++] = seat;
    }
  }

  private sinrOf(cell: number, grant: number, ownSeat: number): number {
    const { paths, poolPower, radio, reaches } = this;
    const { channels } = this.facts;
    const channel = grant - cell * channels;
    const up = this.links.up[cell];
    const x = paths[ownSeat * PATH_SIZE];
    const y = paths[ownSeat * PATH_SIZE + 1];
    const z = paths[ownSeat * PATH_SIZE + 2];
    const snr = radio.snr(-(x * up[0] + y * up[1] + z * up[2]));
    let inr = 0;
    for (let place = 0; place < this.heard; place++) {
      const seat = this.heardSeats[place];
      const pool = seat * channels + channel;
      if (poolPower[pool] === 0) continue;
      const path = seat * PATH_SIZE;
      const cosine = x * paths[path] + y * paths[path + 1] + z * paths[path + 2];
      const scale = snr * paths[path + 3];
      // If all of the pool were aimed here, it would give this many times what is negligible.
      const excess = scale * poolPower[pool] * this.terminalCeilings[((1 + cosine) * CEILINGS_PER_UNIT) | 0];
      const reach =
        seat === ownSeat
          ? WHOLE_SKY_CHORD
          : reaches[32 - Math.clz32(excess < MOST_EXCESS ? excess | 0 : MOST_EXCESS)];
      const leak = this.leak(pool, path, reach, grant);
      if (leak > 0) inr += scale * leak * radio.terminal.gain(cosine);
    }
    return (snr * paths[ownSeat * PATH_SIZE + 4]) / (1 + inr);
  }

  /** What a pool's beams within `reach` of a path send along it, all but `grant`'s own. */
  private leak(pool: number, path: number, reach: number, grant: number): number {
    const { beams, paths } = this;
    const x = paths[path];
    const y = paths[path + 1];
    const z = paths[path + 2];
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
      const cosine = x * beams[at] + y * beams[at + 1] + z * beams[at + 2];
      if (cosine >= leastCosine && this.grantOfBeam[beam] !== grant)
        sum += beams[at + 3] * this.radio.beam.gain(cosine);
    }
    return sum;
  }

  /** The first of a pool's beams whose direction's first entry is at least `x`. */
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
