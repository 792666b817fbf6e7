// Each grant's SINR. Satellites do not hop in step, so another grant on the channel interferes by its share:
//   I / N = snr · Σ share · (its range to its own cell / its range to this one)² · beam's gain · terminal's gain · fade
// with both gains over their peaks, and snr that of the terminal as it is aimed, under a clear sky. In -v1 each
// beam's term follows its power too, and near beams are taken at each of a cell's points.
import { NONE } from "../../core/none.js";
import { norm, RAD_PER_DEG, type Vec3 } from "../../physics/geometry.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import type { ConstellationFacts, Grants } from "../types.js";
import { AIM_SIZE, BEAM_SIZE, cosBetween, writeAim } from "./aims.js";
import { areaPoints, placePoints } from "./cell-area.js";
import { CutOff, WHOLE_SKY_CHORD } from "./cut-off.js";
import type { Ground } from "./ground.js";
import { cosOffNadir, type Links } from "./links.js";
import { payloadOf } from "./payload.js";
import type { Radio } from "./radio.js";
import { type Pools, TileScreen } from "./screen.js";

/** A near beam that could give no more than this is taken at the cell's centre alone. */
const FAINT_INR = 0.02;
/** Up to this many beams, looking at all is quicker than a search. */
const SHORT_POOL = 10;
/** Beams within so many of a cell's radii and of their own half-widths differ over the cell. */
const [NEAR_RADII, NEAR_HALF_WIDTHS] = [3, 2];
/** A path is its aim, then its true direction, then its gain with the fade, then that fade. */
const [DIRECTION, GAIN, FADE, PATH_SIZE] = [4, 7, 8, 9];

/** Takes a grant's SINR and SNR at each of its cell's points. */
export type Listener = (grant: number, sinrs: Float64Array, snrs: Float64Array) => void;

export class Interference {
  /** [cells, channels] after `solve`. */
  readonly rangeKm: Float64Array;
  private readonly cutOff: CutOff;
  private readonly isExact: boolean;
  private readonly pools: Pools;
  /** [near] their distances from the Earth's centre. */
  private radiiKm: number[] = [];
  /** [tiles] made when first needed in a step. */
  private screens: TileScreen[] = [];
  private readonly grantOfBeam: Int32Array;
  /** [near, PATH_SIZE] to the cell at hand. */
  private paths = new Float64Array(0);
  /** [near] the cell that each path was last traced to, and 1 where that cell hears the seat. */
  private tracedCell = new Int32Array(0);
  private isHeard = new Uint8Array(0);
  /** [near] what the screen lets through for the grant at hand. */
  private audible = new Int32Array(0);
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
    this.cutOff = new CutOff(radio.beam, radio.terminal, this.isExact);
    this.pools = {
      channels: facts.channels,
      crossPolar: payloadOf(scenario).crossPolar,
      seatOf: new Int32Array(facts.satellites),
      perRadius: new Float64Array(0),
      starts: new Int32Array(0),
      power: new Float64Array(0),
      beams: new Float64Array(grants * BEAM_SIZE),
    };
    this.rangeKm = new Float64Array(grants);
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
        const seat = this.turnTo(grant, satellite);
        const snr = this.clearSnr(seat);
        const farInr = this.inrOf(tile, grant, seat, snr);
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
    const seat = this.turnTo(grant, satellite);
    const farInr = this.inrOf(tile, grant, seat, this.clearSnr(seat));
    return farInr + this.nearInr.reduce((sum, inr) => sum + inr) / this.nearInr.length;
  }

  private writeAim(seat: number, x: number, y: number, z: number, aims: Float64Array, at: number): void {
    writeAim(this.links.near[seat].positionEcefKm, this.pools.perRadius[seat], x, y, z, aims, at);
  }

  private scanGain(seat: number, toKm: Vec3, rangeKm: number): number {
    return this.radio.scanGain(
      cosOffNadir(this.links.near[seat].positionEcefKm, this.radiiKm[seat], toKm, rangeKm),
    );
  }

  private gatherBeams({ satellite, share }: Grants, backOff: Float64Array): void {
    const { pools, grantOfBeam, rangeKm, aim } = this;
    const { seatOf, beams } = pools;
    const { near, cellKm } = this.links;
    const { channels } = this.facts;
    for (const [seat, { index }] of near.entries()) seatOf[index] = seat;
    const poolOf = (grant: number): number => seatOf[satellite[grant]] * channels + (grant % channels);
    const starts = new Int32Array(near.length * channels + 1);
    for (let grant = 0; grant < satellite.length; grant++)
      if (satellite[grant] !== NONE) starts[poolOf(grant) + 1]++;
    for (let pool = 1; pool < starts.length; pool++) starts[pool] += starts[pool - 1];
    const ends = starts.slice();
    pools.starts = starts;
    this.radiiKm = near.map(({ positionEcefKm }) => norm(positionEcefKm));
    pools.perRadius = Float64Array.from(this.radiiKm, (radiusKm) => (this.radio.broadens ? 1 / radiusKm : 0));
    pools.power = new Float64Array(starts.length);
    this.screens = new Array(this.ground.tiles.length);
    this.paths = new Float64Array(near.length * PATH_SIZE);
    this.tracedCell = new Int32Array(near.length).fill(NONE);
    this.isHeard = new Uint8Array(near.length);
    this.audible = new Int32Array(near.length);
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
      pools.power[pool] += power;
    }
  }

  /** Makes the grant's cell the one at hand, and gives the satellite's seat. */
  private turnTo(grant: number, satellite: number): number {
    const { links, ground } = this;
    const cell = Math.floor(grant / this.facts.channels);
    if (cell !== this.cell)
      placePoints(this.points, links.cellKm[cell], links.up[cell], ground.discKm[cell], this.pointsKm);
    this.cell = cell;
    const seat = this.pools.seatOf[satellite];
    this.hears(seat);
    return seat;
  }

  /** Whether the cell at hand hears the seat. If so, its path is ready. */
  private hears(seat: number): boolean {
    if (this.tracedCell[seat] !== this.cell) {
      this.tracedCell[seat] = this.cell;
      this.isHeard[seat] = this.tracePath(seat) ? 1 : 0;
    }
    return this.isHeard[seat] === 1;
  }

  private screenOf(tile: number): TileScreen {
    const { ground, links, screens } = this;
    const discKm = this.sinrs.length > 1 ? ground.discKm[this.cell] : 0;
    screens[tile] ??= new TileScreen(
      ground.tiles[tile],
      discKm,
      links.nearTile[tile],
      this.pools,
      this.cutOff,
    );
    return screens[tile];
  }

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
  private inrOf(tile: number, grant: number, ownSeat: number, snr: number): number {
    const { paths, radio, cutOff, nearBeams, audible } = this;
    const { channels, crossPolar, power } = this.pools;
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
    const count = this.screenOf(tile).audible(
      channel,
      ownSeat,
      snr,
      paths,
      ownSeat * PATH_SIZE + DIRECTION,
      audible,
    );
    for (let place = 0; place < count; place++) {
      const seat = audible[place];
      if (!this.hears(seat)) continue;
      const path = seat * PATH_SIZE;
      for (let side = 0; side < sides; side++) {
        const pool = seat * channels + (channel ^ side);
        if (power[pool] === 0) continue;
        const cosine =
          x * paths[path + DIRECTION] + y * paths[path + DIRECTION + 1] + z * paths[path + DIRECTION + 2];
        const scale = snr * paths[path + GAIN] * (side === 0 ? 1 : crossPolar);
        const excess = scale * power[pool] * cutOff.ceiling(cosine);
        if (side > 0 && excess < 1 && !this.isExact) continue;
        const reach = seat === ownSeat && side === 0 ? WHOLE_SKY_CHORD : cutOff.reach(excess) + cellRad;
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
    const { nearInr, nearBeams } = this;
    const { beams } = this.pools;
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
    const { paths } = this;
    const { beams, starts } = this.pools;
    const x = paths[path];
    const y = paths[path + 1];
    const z = paths[path + 2];
    const lift = paths[path + 3];
    const leastCosine = 1 - (reach * reach) / 2;
    let beam = starts[pool];
    let end = starts[pool + 1];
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
      if (this.pools.beams[middle * BEAM_SIZE] < x) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
