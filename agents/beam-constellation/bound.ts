// A bound on the share served. Without interference or handovers a step is a linear programme: choose beams x on
// links of rate r for the most Σ min(demand, Σ r·x), with Σ x ≤ channels in each cell and ≤ its beams at each
// satellite. For any price λ ≥ 0 on each satellite's beams and any μ in [0, 1] for each cell, weak duality gives
//   served ≤ Σ λ · beams + Σ [(1 − μ) · demand + channels · max(0, max(μ·r − λ))].
import { Radio } from "../../env/beam-constellation/model/radio.js";
import type { ConstellationObservation, ConstellationView } from "../../env/beam-constellation/types.js";
import { NONE } from "../../env/core/none.js";
import { sumOf } from "../../env/core/summaries.js";
import { Plan } from "./model/plan.js";

/** The logarithm of the most that a price changes by, in the first round and in the last. */
const FIRST_STEP = 0.3;
const LAST_STEP = 0.01;
/** An observation's SNRs are rounded to single precision. */
const ROUNDING = 1 + 1e-5;

export class Relaxation {
  private readonly plan: Plan;
  private readonly radio: Radio;
  /** [cells, links] */
  private readonly rateMbps: Float64Array;

  constructor(view: ConstellationView) {
    this.plan = new Plan(view);
    this.radio = new Radio(view.scenario);
    this.rateMbps = new Float64Array(this.plan.seatOf.length);
  }

  /** No action serves more in this step. Each round of multiplicative subgradient steps may tighten it. */
  mostServedMbps(observation: ConstellationObservation, rounds = 40): number {
    const { plan, rateMbps } = this;
    plan.open(observation);
    const beams = plan.channels * plan.beamsPerChannel;
    const prices = new Float64Array(plan.seats);
    let least = 0;
    for (let link = 0; link < rateMbps.length; link++) {
      const seat = plan.seatOf[link];
      if (seat === NONE) continue;
      rateMbps[link] = this.radio.rateMbps(observation.linkSnr[link] * ROUNDING);
      prices[seat] = Math.max(prices[seat], rateMbps[link] / 2);
      if (link % plan.links === 0) least += observation.demandMbps[link / plan.links];
    }
    const wanted = new Float64Array(plan.seats);
    for (let round = 0; round < rounds; round++) {
      let bound = beams * sumOf(prices);
      wanted.fill(0);
      for (let cell = 0; cell < plan.cells; cell++) bound += this.respond(cell, prices, wanted);
      least = Math.min(least, bound);
      const step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (round / rounds);
      for (let seat = 0; seat < prices.length; seat++)
        prices[seat] *= Math.exp(step * Math.min(1, wanted[seat] / beams - 1));
    }
    return least;
  }

  /** Adds to `wanted` what the cell buys at these prices. Gives its term, at the better of μ = min(1, λ/r) and μ = 1. */
  private respond(cell: number, prices: Float64Array, wanted: Float64Array): number {
    const { rateMbps } = this;
    const { seatOf, links, channels, observation } = this.plan;
    let [cellPrice, profit] = [1, 0];
    let [cheapest, richest] = [NONE, NONE];
    for (let link = cell * links, end = link + links; link < end && seatOf[link] !== NONE; link++) {
      const price = prices[seatOf[link]];
      if (rateMbps[link] - price > profit) {
        profit = rateMbps[link] - price;
        richest = link;
      }
      if (price < cellPrice * rateMbps[link]) {
        cellPrice = price / rateMbps[link];
        cheapest = link;
      }
    }
    if (cheapest === NONE || richest === NONE) return 0;
    const demandMbps = observation.demandMbps[cell];
    if (channels * profit < (1 - cellPrice) * demandMbps) {
      wanted[seatOf[richest]] += channels;
      return channels * profit;
    }
    wanted[seatOf[cheapest]] += demandMbps / rateMbps[cheapest];
    return (1 - cellPrice) * demandMbps;
  }
}
