// The master problem of the dual decomposition: the prices that keep one satellite within its budget and EPFD.
import { NONE } from "../../../env/core/none.js";
import type { Allocation } from "./allocation.js";
import type { Duals } from "./duals.js";

/** Leaves the last sweep a little room to overshoot. */
const BUDGET_SHARE = 0.998;
const BUDGET_PRICE_PRECISION = 1.002;
/** A price seldom moves by more than this factor between sweeps. */
const USUAL_PRICE_CHANGE = 1.2;
const SITE_BISECTIONS = 10;
/** Keeps sums inside their limits in whatever order they are added. */
const ROUNDING_MARGIN = 1 - 1e-12;

export class Limits {
  private readonly first: number;
  private readonly end: number;

  constructor(
    private readonly allocation: Allocation,
    private readonly duals: Duals,
    private readonly seat: number,
  ) {
    this.first = seat * allocation.slot.facts.beamsPerSatellite;
    this.end = this.first + allocation.slot.facts.beamsPerSatellite;
  }

  priceBudget(): void {
    const oldPrice = this.duals.budgetPrice[this.seat];
    let low = this.duals.leastPrice;
    let high = low;
    if (this.isOverBudget(low)) {
      for (high = USUAL_PRICE_CHANGE * oldPrice; this.isOverBudget(high); high *= 4) low = high;
      const near = oldPrice / USUAL_PRICE_CHANGE;
      if (low < near && this.isOverBudget(near)) low = near;
      while (high > BUDGET_PRICE_PRECISION * low) {
        const middle = Math.sqrt(low * high);
        if (this.isOverBudget(middle)) low = middle;
        else high = middle;
      }
    }
    this.duals.budgetPrice[this.seat] = high;
  }

  /** Prices each site's limit, and hands it out as caps, so that the next sweep keeps it. */
  shareSites(): void {
    const { beams, slot } = this.allocation;
    const { siteChannel } = slot.observation;
    for (let site = 0; site < siteChannel.length; site++) {
      const row = siteChannel[site] * beams;
      for (let cell = row + this.first; cell < row + this.end; cell++)
        this.duals.capW[cell] = slot.facts.powerCapW;
    }
    for (let site = 0; site < siteChannel.length; site++) this.shareSite(site);
  }

  /** Cuts what is over the budget, first from the beams that are short of their goal. */
  cutToBudget(): void {
    const { beams, powerW, slot } = this.allocation;
    const { duals, first, end } = this;
    let shortW = 0;
    let metW = 0;
    for (let beam = first; beam < end; beam++) {
      for (let cell = beam; cell < powerW.length; cell += beams) {
        if (duals.isShort(beam)) shortW += powerW[cell];
        else metW += powerW[cell];
      }
    }
    const budgetW = ROUNDING_MARGIN * slot.facts.powerBudgetW;
    if (shortW + metW <= budgetW) return;
    for (let beam = first; beam < end; beam++) {
      const scale = duals.isShort(beam)
        ? Math.max(0, budgetW - metW) / (shortW || 1)
        : Math.min(1, budgetW / metW);
      for (let cell = beam; cell < powerW.length; cell += beams) powerW[cell] *= scale;
    }
  }

  /** Whether the beams would take too much at a price, all else staying as it is. */
  private isOverBudget(price: number): boolean {
    const { beams, edges, beamUser, slot } = this.allocation;
    const { harmPrice, floorW, capW, weight, goalW, goalLevel, budgetPrice } = this.duals;
    const rise = Math.max(1, price / budgetPrice[this.seat]);
    let totalW = 0;
    for (let beam = this.first; beam < this.end; beam++) {
      if (beamUser[beam] === NONE) continue;
      if (goalLevel[beam] * rise <= weight[beam]) {
        totalW += goalW[beam];
        continue;
      }
      let wantedW = 0;
      for (let cell = beam; cell < edges.length; cell += beams) {
        const watts = edges[cell] ? weight[beam] / (price + harmPrice[cell]) - floorW[cell] : 0;
        if (watts > 0) wantedW += Math.min(watts, capW[cell]);
      }
      totalW += Math.min(goalW[beam], wantedW);
    }
    return totalW > BUDGET_SHARE * slot.facts.powerBudgetW;
  }

  private shareSite(site: number): void {
    const { beams, edges, beamUser, slot } = this.allocation;
    const { siteChannel, epfdSharePerW } = slot.observation;
    const row = siteChannel[site] * beams;
    let lit = 0;
    let shareAtCaps = 0;
    // At this price no beam takes more than its level's part of the limit.
    let high = 0;
    for (let beam = this.first; beam < this.end; beam++) {
      if (!edges[row + beam]) continue;
      lit++;
      shareAtCaps += epfdSharePerW[site * slot.facts.users + beamUser[beam]] * this.duals.capW[row + beam];
      high += this.duals.level(beam);
    }
    if (shareAtCaps <= 1) return;
    let price = 0;
    let share = this.siteShare(site, 0, 0);
    if (share > 1) {
      for (let round = 0, low = 1e-6 * high; round < SITE_BISECTIONS; round++) {
        const middle = Math.sqrt(low * high);
        if (this.siteShare(site, middle, 0) > 1) low = middle;
        else high = middle;
      }
      price = high;
      share = this.siteShare(site, price, 0);
    }
    this.siteShare(site, price, Math.max(1e-12, (1 - share) / lit));
  }

  /** The share of a site's limit that the beams would take at a price. With `spareShare` on top, that becomes each one's cap. */
  private siteShare(site: number, price: number, spareShare: number): number {
    const { beams, edges, beamUser, slot } = this.allocation;
    const { siteChannel, epfdSharePerW } = slot.observation;
    const { duals } = this;
    const { capW, harmPrice, floorW } = duals;
    let share = 0;
    for (let beam = this.first, cell = siteChannel[site] * beams + beam; beam < this.end; beam++, cell++) {
      if (!edges[cell]) continue;
      const sharePerW = epfdSharePerW[site * slot.facts.users + beamUser[beam]];
      const wantedW =
        duals.level(beam) / (duals.budgetPrice[this.seat] + harmPrice[cell] + price * sharePerW) -
        floorW[cell];
      const watts = wantedW > 0 ? Math.min(capW[cell], wantedW) : 0;
      share += sharePerW * watts;
      if (spareShare > 0) capW[cell] = Math.min(capW[cell], watts + spareShare / sharePerW);
    }
    return share;
  }
}
