import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import { distanceKm } from "../../../env/physics/geometry.js";
import { surplusEpochs } from "../../forecast.js";
import { effectiveSlots } from "./projection.js";
import type { Tuning } from "./tuning.js";

/** The horizon whose work is matched into pairs. */
const PAIRED = 0;
/** Cells this far apart seldom conflict. */
const APART_KM = 170;

/**
 * What a choice of seats will leave queued, in beams. A link's work at a horizon H is the share of a beam that
 * clears its queue and mean traffic by then. Its partners are the cells of its satellite that may be lit with it,
 * and its unpaired work is work × (1 − their work / need)², or 0 if they have enough. A satellite costs
 * Σ weight × softplus(work + unpaired − beams) over the horizons, plus its unpaired work; a link costs its toll.
 */
export class SeatCost {
  /** [cells] */
  readonly seat: Int32Array;
  /** [horizons][links] */
  readonly work: Float64Array[];
  /** [links] the caller sets both after `open`. `needFactor` multiplies the need. */
  readonly toll: Float64Array;
  readonly needFactor: Float64Array;
  /** How much a link counts as the partner of a cell on its satellite, given how much it does by today's conflicts. */
  partnership = (_link: number, _cell: number, share: number): number => share;
  /** [cells, cells] as a share of `APART_KM`, at most 1. */
  readonly distance: Float32Array;
  /** [seats, horizons] */
  readonly load: Float64Array;
  /** [links, links] what the first link, if taken, adds to the second's partners' work. */
  private readonly gives: Float32Array;
  /** [links] */
  private readonly partnerWork: Float64Array;
  private readonly perNeed: Float64Array;
  /** [seats] */
  private readonly unpaired: Float64Array;
  private readonly seats: number;
  private readonly links: number;

  constructor(
    private readonly env: HoppingView,
    private readonly tuning: Tuning,
  ) {
    const { seats, cells } = env.facts;
    const links = cells.count * seats;
    this.seats = seats;
    this.links = links;
    this.seat = new Int32Array(cells.count);
    this.work = tuning.horizonsS.map(() => new Float64Array(links));
    [this.toll, this.needFactor, this.partnerWork, this.perNeed] = [0, 1, 2, 3].map(
      () => new Float64Array(links),
    );
    this.load = new Float64Array(seats * this.work.length);
    this.unpaired = new Float64Array(seats);
    // The last row stays 0, and stands for no link.
    this.gives = new Float32Array((links + 1) * links);
    this.distance = new Float32Array(cells.count ** 2).map((_, at) => {
      const [a, b] = [Math.floor(at / cells.count), at % cells.count];
      return Math.min(1, distanceKm(cells.positionsEcefKm[a], cells.positionsEcefKm[b]) / APART_KM);
    });
  }

  /** Starts from the seats that the cells can keep. */
  open({ backlogMbit, slotMbit, previousSeat, latestArrivalMbit }: HoppingObservation): void {
    const { seats, seat, load } = this;
    const { meanArrivalMbit, epochMs } = this.env.facts;
    const slots = effectiveSlots(this.env);
    seat.set(previousSeat);
    load.fill(0);
    this.needFactor.fill(1);
    for (const [horizon, work] of this.work.entries()) {
      const epochs = Math.max(1, (1000 * this.tuning.horizonsS[horizon]) / epochMs);
      const repeats = surplusEpochs(this.env.scenario.traffic, epochMs, epochs - 1);
      for (let cell = 0; cell < seat.length; cell++) {
        // Only an observation with a lead shows who is in a burst.
        const burstMbit = latestArrivalMbit ? repeats * (latestArrivalMbit[cell] - meanArrivalMbit[cell]) : 0;
        const mbit =
          (backlogMbit[cell] + (epochs - 1) * meanArrivalMbit[cell] + burstMbit) / (epochs * slots);
        for (let link = cell * seats; link < (cell + 1) * seats; link++)
          work[link] = slotMbit[link] > 0 ? Math.min(1, mbit / slotMbit[link]) : 0;
        if (seat[cell] !== NONE)
          load[seat[cell] * this.work.length + horizon] += work[cell * seats + seat[cell]];
      }
    }
  }

  /** Call it after `open`, before any cost is asked for. */
  findPartners({ conflict }: HoppingObservation): void {
    const { seats, links, seat, gives, distance } = this;
    const { distanceShare, foreignWeight, need, needPerWork } = this.tuning;
    const { beamsPerPolarisation } = this.env.facts;
    const work = this.work[PAIRED];
    const cells = seat.length;
    this.partnerWork.fill(0);
    for (let link = 0; link < links; link++) {
      const cell = Math.floor(link / seats);
      for (let other = 0, at = link * links; other < cells; other++) {
        for (let otherSeat = 0; otherSeat < seats; otherSeat++, at++) {
          const share =
            otherSeat === link - cell * seats
              ? this.partnership(
                  link,
                  other,
                  (1 - distanceShare) * (1 - conflict[at]) + distanceShare * distance[cell * cells + other],
                )
              : -foreignWeight * conflict[at];
          gives[at] = other === cell ? 0 : share * work[link];
        }
      }
      const wanted = (beamsPerPolarisation - 1) * (need + needPerWork * work[link]) * this.needFactor[link];
      this.perNeed[link] = wanted > 0 ? 1 / wanted : 0;
      if (seat[cell] === link - cell * seats) this.give(link, 1);
    }
  }

  move(cell: number, to: number): void {
    const { seat, seats, load, work } = this;
    for (const [at, sign] of [
      [seat[cell], -1],
      [to, 1],
    ]) {
      if (at === NONE) continue;
      this.give(cell * seats + at, sign);
      for (let horizon = 0; horizon < work.length; horizon++)
        load[at * work.length + horizon] += sign * work[horizon][cell * seats + at];
    }
    seat[cell] = to;
  }

  /**
   * The cost if `cell` went to seat `to` and `other`, unless `NONE`, took its place; with `NONE` for all three, the
   * cost now. Tolls count from those paid now. A cost that cannot be below `limit` is not worked out in full.
   */
  after(cell: number, to: number, other: number, limit = Infinity): number {
    const { seat, seats, links, gives, partnerWork, perNeed, unpaired, toll } = this;
    const from = cell === NONE ? NONE : seat[cell];
    const joins = cell === NONE ? links : cell * seats + to;
    const leaves = from === NONE ? links : cell * seats + from;
    const otherJoins = other === NONE ? links : other * seats + from;
    const otherLeaves = other === NONE ? links : other * seats + to;
    let tolls = cell === NONE ? 0 : toll[joins] - (from === NONE ? 0 : toll[leaves]);
    if (other !== NONE) tolls += toll[otherJoins] - toll[otherLeaves];
    for (let at = 0; at < seats; at++) unpaired[at] = 0;
    if (tolls + this.overflow(cell, from, to, other) >= limit) return limit;
    const work = this.work[PAIRED];
    for (let each = 0; each < seat.length; each++) {
      const at = each === cell ? to : each === other ? from : seat[each];
      if (at === NONE) continue;
      const link = each * seats + at;
      const added = gives[joins * links + link] + gives[otherJoins * links + link];
      const lost = gives[leaves * links + link] + gives[otherLeaves * links + link];
      const short = 1 - (partnerWork[link] + added - lost) * perNeed[link];
      if (short > 0 && perNeed[link] > 0) unpaired[at] += work[link] * short * short;
    }
    return tolls + this.overflow(cell, from, to, other);
  }

  private overflow(cell: number, from: number, to: number, other: number): number {
    const { seats, load, unpaired, work } = this;
    const { horizonWeights, softness, unpairedLoad, unpairedCost } = this.tuning;
    const { beams } = this.env.scenario;
    let cost = 0;
    for (let at = 0; at < seats; at++) {
      const sign = at === to ? 1 : at === from ? -1 : 0;
      cost += unpairedCost * unpaired[at];
      for (let horizon = 0; horizon < work.length; horizon++) {
        let over = load[at * work.length + horizon] + unpairedLoad * unpaired[at] - beams;
        if (sign !== 0) {
          const works = work[horizon];
          over += sign * (works[cell * seats + at] - (other === NONE ? 0 : works[other * seats + at]));
        }
        cost += (horizonWeights[horizon] * (over + Math.sqrt(over * over + softness * softness))) / 2;
      }
    }
    return cost;
  }

  private give(link: number, sign: number): void {
    const { links, gives, partnerWork } = this;
    for (let other = 0; other < links; other++) partnerWork[other] += sign * gives[link * links + other];
  }
}
