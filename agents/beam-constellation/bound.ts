// A bound on the share served. Without interference or handovers a step is a linear programme: choose beams x on
// links of rate r for the most Σ min(demand, Σ r·x), with Σ x ≤ channels in each cell and ≤ its beams at each
// satellite. For any price λ ≥ 0 on each satellite's beams and any μ in [0, 1] for each cell, weak duality gives
//   served ≤ Σ λ · beams + Σ [(1 − μ) · demand + channels · max(0, max(μ·r − λ))].
// In -v1 a satellite's beams are the served ground's part of them, and r is that of a cell's centre under a clear sky.
import { Radio } from "../../env/beam-constellation/model/radio.js";
import type { ConstellationObservation, ConstellationView } from "../../env/beam-constellation/types.js";
import { NONE } from "../../env/core/none.js";
import { sumOf } from "../../env/core/summaries.js";
import { clip } from "../networks/gnn/features.js";
import { Plan } from "./solver/plan.js";

/** In the first round and in the last, a cell spreads its demand over links whose cost for a Mbit/s is within about this. */
const FIRST_SPREAD = 0.2;
const LAST_SPREAD = 0.01;
const ROUNDS = 40;
/** In spreads: a dearer link gets nothing, and a price over its rate moves no further in a round. */
const REACH = 4;
const MOMENTUM = 0.6;
/** An observation's SNRs are rounded to single precision. */
const ROUNDING = 1 + 1e-5;

/** Nearly e^-excess, and quicker. */
function oddsOf(excess: number): number {
  const root = Math.max(0, 1 - excess / REACH);
  return root * root * root * root;
}

export class Relaxation {
  private readonly plan: Plan;
  private readonly radio: Radio;
  /** [cells, links] */
  private readonly rateMbps: Float64Array;
  /** [links] of the cell at hand. */
  private readonly odds: Float64Array;

  constructor(view: ConstellationView) {
    this.plan = new Plan(view);
    this.radio = new Radio(view.scenario);
    this.rateMbps = new Float64Array(this.plan.seatOf.length);
    this.odds = new Float64Array(this.plan.links);
  }

  /** No action serves more in this step. The prices come from Sinkhorn scaling, and any would be valid. */
  mostServedMbps(observation: ConstellationObservation): number {
    const { plan, rateMbps } = this;
    plan.open(observation);
    const beams = plan.seatShare.map((share) => share * plan.payload.beams);
    const bestMbps = new Float64Array(plan.seats);
    let least = 0;
    for (let link = 0; link < rateMbps.length; link++) {
      const seat = plan.seatOf[link];
      if (seat === NONE) continue;
      const snr = plan.hasBudgets
        ? this.radio.snr(observation.linkSinElevation[link])
        : observation.linkSnr[link];
      rateMbps[link] = this.radio.rateMbps(snr * ROUNDING);
      bestMbps[seat] = Math.max(bestMbps[seat], rateMbps[link]);
      if (link % plan.links === 0) least += observation.demandMbps[link / plan.links];
    }
    const wanted = new Float64Array(plan.seats);
    const prices = bestMbps.map((mbps) => mbps / 2);
    const drift = new Float64Array(plan.seats);
    for (let round = 0; round < ROUNDS; round++) {
      const spread = FIRST_SPREAD * (LAST_SPREAD / FIRST_SPREAD) ** (round / ROUNDS);
      let bound = plan.payload.beams * sumOf(prices.map((price, seat) => price * plan.seatShare[seat]));
      wanted.fill(0);
      for (let cell = 0; cell < plan.cells; cell++) bound += this.respond(cell, prices, spread, wanted);
      least = Math.min(least, bound);
      for (let seat = 0; seat < prices.length; seat++) {
        drift[seat] =
          MOMENTUM * drift[seat] +
          spread * clip(Math.log(wanted[seat] / (beams[seat] || Number.MIN_VALUE)), -REACH, REACH);
        prices[seat] = Math.max(0, prices[seat] + drift[seat] * bestMbps[seat]);
        if (prices[seat] === 0) drift[seat] = 0;
      }
    }
    return least;
  }

  /** Adds to `wanted` what the cell buys at these prices. Gives its term, at the better of μ = min(1, λ/r) and μ = 1. */
  private respond(cell: number, prices: Float64Array, spread: number, wanted: Float64Array): number {
    const { rateMbps, odds } = this;
    const { seatOf, links, channels, observation } = this.plan;
    const first = cell * links;
    let cellPrice = 1;
    let profit = 0;
    let count = 0;
    for (; count < links && seatOf[first + count] !== NONE; count++) {
      const price = prices[seatOf[first + count]];
      profit = Math.max(profit, rateMbps[first + count] - price);
      odds[count] = rateMbps[first + count] > 0 ? price / rateMbps[first + count] : Infinity;
      if (odds[count] < cellPrice) cellPrice = odds[count];
    }
    // To go without costs 1.
    let total = oddsOf((1 - cellPrice) / spread);
    for (let place = 0; place < count; place++) {
      odds[place] = oddsOf((odds[place] - cellPrice) / spread);
      total += odds[place];
    }
    const demandMbps = observation.demandMbps[cell];
    for (let place = 0; place < count; place++) {
      if (odds[place] > 0)
        wanted[seatOf[first + place]] +=
          (odds[place] / total) * Math.min(channels, demandMbps / rateMbps[first + place]);
    }
    return Math.min((1 - cellPrice) * demandMbps, channels * profit);
  }
}
