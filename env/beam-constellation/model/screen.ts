// Over a large country, most satellites in a cell's sky aim nowhere near it. Bounds that hold for a whole tile of
// cells show that quickly. They drop only terms that the cut-off would drop, so they change no result.
import { toEcefKm } from "../../physics/geometry.js";
import { AIM_SIZE, BEAM_SIZE, cosBetween, writeAim } from "./aims.js";
import type { CutOff } from "./cut-off.js";
import type { Tile } from "./ground.js";
import type { Links } from "./links.js";

/** Covers the ellipsoid against the sphere, and rounding. */
const [RADIUS_MARGIN, MARGIN_KM] = [1.02, 0.1];
/** A row is the aim at the tile's centre, the true direction, the most that either turns within the tile, and the most gain. */
const [DIRECTION, TURN, GAIN, ROW_SIZE] = [AIM_SIZE, 7, 8, 9];

/** One step's beams. A seat is a place in `links.near`, and a pool is seat · channels + channel. */
export interface Pools {
  channels: number;
  crossPolar: number;
  /** [satellites] */
  seatOf: Int32Array;
  /** [seats] as `writeAim` takes it. */
  perRadius: Float64Array;
  /** [pools + 1] where each pool's beams start. */
  starts: Int32Array;
  /** [pools] the sum of their beams' last entries. */
  power: Float64Array;
  /** [beams, BEAM_SIZE] by pool, and within one by the aim's first entry. */
  beams: Float64Array;
}

export class TileScreen {
  /** Those near the tile that have a beam. */
  private readonly seats: number[] = [];
  /** [seats here, ROW_SIZE] */
  private readonly rows: Float64Array;
  /** The most that a cell's radius subtends at any satellite. */
  private readonly cellRad: number;
  /** By channel, when first needed: [seats here] one counts only if this, times SNR and ceiling, reaches 1. */
  private readonly loudness: Float64Array[] = [];

  constructor(
    tile: Tile,
    discKm: number,
    near: Links["near"],
    private readonly pools: Pools,
    private readonly cutOff: CutOff,
  ) {
    const { seatOf, starts, channels, perRadius } = pools;
    const centreKm = toEcefKm(tile);
    const radiusKm = RADIUS_MARGIN * tile.radiusKm + MARGIN_KM;
    const rows = new Float64Array(near.length * ROW_SIZE);
    let nearestKm = Infinity;
    for (const { index, positionEcefKm: from } of near) {
      const x = centreKm[0] - from[0];
      const y = centreKm[1] - from[1];
      const z = centreKm[2] - from[2];
      const rangeKm = Math.sqrt(x * x + y * y + z * z);
      const leastKm = Math.max(MARGIN_KM, rangeKm - radiusKm);
      nearestKm = Math.min(nearestKm, leastKm);
      const seat = seatOf[index];
      if (starts[seat * channels] === starts[(seat + 1) * channels]) continue;
      const at = (this.seats.push(seat) - 1) * ROW_SIZE;
      writeAim(from, perRadius[seat], x / rangeKm, y / rangeKm, z / rangeKm, rows, at);
      rows[at + DIRECTION] = x / rangeKm;
      rows[at + DIRECTION + 1] = y / rangeKm;
      rows[at + DIRECTION + 2] = z / rangeKm;
      rows[at + TURN] = radiusKm / leastKm;
      rows[at + GAIN] = 1 / (leastKm * leastKm);
    }
    this.rows = rows;
    this.cellRad = discKm / nearestKm;
  }

  /**
   * Fills `found` with the seats that may disturb a terminal of the tile, and gives their number. The terminal has this
   * SNR under a clear sky, and its own signal comes from `ownSeat` along the direction at `paths[at]`.
   */
  audible(
    channel: number,
    ownSeat: number,
    snr: number,
    paths: Float64Array,
    at: number,
    found: Int32Array,
  ): number {
    const { seats, rows, cutOff } = this;
    this.loudness[channel] ??= this.loudnessOn(channel);
    const loudness = this.loudness[channel];
    const x = paths[at];
    const y = paths[at + 1];
    const z = paths[at + 2];
    let count = 0;
    for (let place = 0; place < seats.length; place++) {
      const row = place * ROW_SIZE + DIRECTION;
      const cosine = x * rows[row] + y * rows[row + 1] + z * rows[row + 2] + rows[row + TURN - DIRECTION];
      if (snr * loudness[place] * cutOff.ceiling(Math.min(cosine, 1)) >= 1 || seats[place] === ownSeat)
        found[count++] = seats[place];
    }
    return count;
  }

  private loudnessOn(channel: number): Float64Array {
    const { seats, rows } = this;
    const { channels, crossPolar, power } = this.pools;
    const loudness = new Float64Array(seats.length);
    for (let place = 0; place < seats.length; place++) {
      const row = place * ROW_SIZE;
      const pool = seats[place] * channels + channel;
      const own = power[pool] > 0 ? power[pool] * this.excessFactor(pool, row) : 0;
      // The other polarisation counts only from an excess of 1.
      const leak = crossPolar > 0 ? crossPolar * power[pool ^ 1] : 0;
      loudness[place] = this.cutOff.isExact ? Infinity : rows[row + GAIN] * Math.max(own, leak);
    }
    return loudness;
  }

  /** By the pool's beam that is aimed nearest to the tile. */
  private excessFactor(pool: number, row: number): number {
    const { rows } = this;
    const { starts, beams } = this.pools;
    let nearest = -1;
    for (let beam = starts[pool]; beam < starts[pool + 1]; beam++) {
      const cosine = cosBetween(rows, row, beams, beam * BEAM_SIZE);
      if (cosine > nearest) nearest = cosine;
    }
    return this.cutOff.excessFactor(Math.sqrt(Math.abs(2 - 2 * nearest)) - rows[row + TURN] - this.cellRad);
  }
}
