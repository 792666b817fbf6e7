// Power by Lagrange dual decomposition. Each beam water-fills against prices on its satellite's budget, on the
// sites' EPFD, and on the interference that it causes, and takes no more than its goal needs:
// p_bk = clip(level_b / (μ + Σ_j c_jb · s_jk) − floor_bk, 0, cap), with s_jk what a watt of interference costs beam j.
import { NONE } from "../../../env/core/none.js";
import type { Allocation } from "./allocation.js";
import { Duals } from "./duals.js";
import { Limits } from "./limits.js";
import { WaterFilling } from "./water-filling.js";

// The constants here were tuned on validation seeds.
/** Full steps of the interference prices oscillate. */
const PRICE_STEP = 0.7;
/** What the whole budget costs at the least, as a share of all the beams' typical value. */
const LEAST_PRICE = 0.04;
/** Beams allow for a little more interference than they see, as those after them still move. */
const INTERFERENCE_MARGIN = 1.02;
const SWEEPS_PER_PASS = 3;
/** A beam that has sent this much of a packet goes for all of it, with `FIRMNESS` times its weight. */
const ROUND_UP_FROM = 0.75;
const FIRMNESS = 3;
/** A quote leaves out beams that couple more weakly than this. */
const NEGLIGIBLE_COUPLING = 1e-3;

/** What a user without a beam would get at the present powers and prices. */
export interface Quote {
  nats: number;
  /** In the units of `Slot.value`. */
  cost: number;
  /** The value less a share of the cost. */
  gain: number;
  /** The price of the queue's last nat over its value: above 1, the user would be left short. */
  priceRatio: number;
}

export class PowerControl {
  readonly duals: Duals;
  /** [beams] as last measured: what each carries. */
  readonly nats: Float64Array;
  private value = 0;
  private readonly limits: Limits[];
  private readonly filling: WaterFilling;
  /** [2, channels] the interference on the beam at hand, and the price of its own. */
  private readonly sums: Float64Array;

  constructor(readonly allocation: Allocation) {
    const { facts } = allocation.slot;
    this.duals = new Duals(facts);
    this.nats = new Float64Array(facts.beams);
    this.limits = Array.from(
      { length: facts.satellites },
      (_, seat) => new Limits(allocation, this.duals, seat),
    );
    this.filling = new WaterFilling(facts);
    this.sums = new Float64Array(2 * facts.channels);
  }

  /** Forgets all earlier slots, spreads the budget evenly over the edges, and aims every beam at its whole queue. */
  start(): void {
    const { allocation, duals } = this;
    const { beams, channels, edges, powerW, noiseW, slot } = allocation;
    const { powerCapW, powerBudgetW, satellites } = slot.facts;
    const edgeCount = edges.reduce((sum, edge) => sum + edge, 0);
    const evenW = Math.min(powerCapW, (satellites * powerBudgetW) / edgeCount);
    for (let cell = 0; cell < edges.length; cell++) powerW[cell] = edges[cell] * evenW;
    duals.all.fill(0);
    duals.capW.fill(powerCapW);
    const usersEach = Math.max(1, Math.min(beams, slot.candidates.length) / satellites);
    duals.leastPrice = (LEAST_PRICE * usersEach * slot.typicalValue) / powerBudgetW;
    duals.budgetPrice.fill(duals.leastPrice);
    for (let beam = 0; beam < beams; beam++) {
      this.restart(beam);
      for (let channel = 0, cell = beam; channel < channels; channel++, cell += beams) {
        if (!edges[cell]) continue;
        const floorW = noiseW[cell] + allocation.interferenceW(beam, channel);
        duals.sensitivity[cell] = (duals.weight[beam] * evenW) / (floorW * (floorW + evenW));
      }
    }
  }

  /** Moves a beam to another user, or to `NONE`, with every channel to try. */
  reassign(beam: number, user: number): void {
    this.allocation.assign(beam, user);
    this.allocation.connect(beam);
    this.restart(beam);
    if (user !== NONE) this.respond(beam, 1);
  }

  /** Lets the others answer a beam that has just joined. Its rivals are enough, but for the satellite's limits. */
  absorb(beam: number): void {
    const rivals = this.allocation.rivalsOf(beam);
    for (const rival of rivals) this.respond(rival, PRICE_STEP);
    if (rivals.length > 0) this.respond(beam, PRICE_STEP);
    const limits = this.limits[Math.floor(beam / this.allocation.slot.facts.beamsPerSatellite)];
    limits.priceBudget();
  }

  /** Every beam responds to the prices, which then move by `priceStep` of the way. */
  sweep(rounds: number, priceStep = PRICE_STEP): void {
    const { beams, beamUser } = this.allocation;
    for (let round = 0; round < rounds; round++) {
      for (let beam = 0; beam < beams; beam++) if (beamUser[beam] !== NONE) this.respond(beam, priceStep);
      for (const limits of this.limits) {
        limits.priceBudget();
        if (priceStep > 0) limits.shareSites();
      }
    }
  }

  /** Goes on from the present state to feasible powers, and gives their value. */
  settle(sweeps: number): number {
    if (this.emptiesQueues(sweeps, PRICE_STEP)) return this.value;
    if (this.roundGoals(ROUND_UP_FROM)) {
      this.sweep(SWEEPS_PER_PASS);
      this.roundGoals(1);
    }
    // At fixed prices beams only track their goals, so that none ends a few bits short.
    if (!this.emptiesQueues(SWEEPS_PER_PASS, PRICE_STEP) && !this.emptiesQueues(SWEEPS_PER_PASS, 0))
      this.conclude();
    return this.value;
  }

  /** Whether a beam, as last measured, leaves some of its user's queue behind. */
  leavesBacklog(beam: number): boolean {
    const { beamUser, slot } = this.allocation;
    return beamUser[beam] !== NONE && this.nats[beam] < slot.queueNats[beamUser[beam]] - slot.natsPerBit / 2;
  }

  /** Aims at one more packet than the beam completed when last measured. */
  aimHigher(beam: number): void {
    const { slot, beamUser } = this.allocation;
    const user = beamUser[beam];
    const packets = slot.completed(user, this.nats[beam]) + 1;
    this.aimAtPackets(beam, Math.min(slot.observation.queuePackets[user], packets));
  }

  quote(user: number): Quote {
    const { beams, channels, beamUser, powerW, slot } = this.allocation;
    const { duals, filling, sums } = this;
    const { sinrPerW, userSatellite } = slot.observation;
    const { sensitivity } = duals;
    for (let at = 0; at < sums.length; at++) sums[at] = 0;
    for (let beam = 0; beam < beams; beam++) {
      const heard = beamUser[beam] === NONE ? 0 : slot.coupling.between(user, beamUser[beam]);
      if (heard < NEGLIGIBLE_COUPLING) continue;
      const caused = slot.coupling.between(beamUser[beam], user);
      for (let channel = 0, cell = beam; channel < channels; channel++, cell += beams) {
        sums[channel] += heard * powerW[cell];
        sums[channels + channel] += caused * sensitivity[cell];
      }
    }
    filling.clear();
    for (let channel = 0; channel < channels; channel++) {
      const floorW = filling.gap * (1 / sinrPerW[user * channels + channel] + sums[channel]);
      const price = duals.budgetPrice[userSatellite[user]] + sums[channels + channel];
      filling.add(floorW, price, slot.loneLimitW(user, channel));
    }
    const queueNats = slot.queueNats[user];
    const weight = slot.value(user, queueNats) / queueNats;
    const level = filling.fill(Math.exp(queueNats), weight, weight);
    const nats = level < weight ? queueNats : filling.nats(level);
    const cost = filling.cost(level);
    const gain = slot.value(user, nats) - slot.quotedCostShare[user] * cost;
    return { nats, cost, gain, priceRatio: filling.goalLevel / weight };
  }

  private anyBeam(test: (beam: number) => boolean): boolean {
    const { beams, beamUser } = this.allocation;
    for (let beam = 0; beam < beams; beam++) if (beamUser[beam] !== NONE && test(beam)) return true;
    return false;
  }

  /** Sweeps, but stops as soon as feasible powers empty every queue, which nothing could better. */
  private emptiesQueues(sweeps: number, priceStep: number): boolean {
    for (let round = 0; round < sweeps; round++) {
      this.sweep(1, priceStep);
      if (this.anyBeam((beam) => this.duals.isShort(beam))) continue;
      this.conclude();
      if (!this.anyBeam((beam) => this.leavesBacklog(beam))) return true;
    }
    return false;
  }

  /** Cuts the powers to what is feasible, and measures them. */
  conclude(): void {
    for (const limits of this.limits) limits.cutToBudget();
    this.allocation.protectSites();
    this.value = this.allocation.evaluate(this.nats);
  }

  private restart(beam: number): void {
    const { beams, beamUser, slot } = this.allocation;
    const { sensitivity, goalLevel } = this.duals;
    for (let cell = beam; cell < sensitivity.length; cell += beams) sensitivity[cell] = 0;
    goalLevel[beam] = Infinity;
    if (beamUser[beam] === NONE) return;
    const nats = slot.queueNats[beamUser[beam]];
    this.aim(beam, nats, slot.value(beamUser[beam], nats) / nats);
  }

  /** A part of a packet has little value, so beams that fall short go for a whole number. Says whether any did. */
  private roundGoals(roundUpFrom: number): boolean {
    const { slot, beamUser, beams } = this.allocation;
    const { duals } = this;
    const rounds = (beam: number): boolean => slot.completionShare[beamUser[beam]] > 0;
    const anyShort = this.anyBeam((beam) => rounds(beam) && duals.isShort(beam));
    if (anyShort) this.allocation.evaluate(this.nats);
    for (let beam = 0; beam < beams; beam++) {
      if (beamUser[beam] === NONE || !rounds(beam)) continue;
      const reachable = duals.isShort(beam)
        ? this.nats[beam] + (1 - roundUpFrom) * slot.packetNats
        : Math.log(duals.goal[beam]);
      this.aimAtPackets(beam, slot.completed(beamUser[beam], reachable));
    }
    return anyShort;
  }

  /** Aims firmly at completing this many packets; with none, at what progress is going cheap. */
  private aimAtPackets(beam: number, packets: number): void {
    const { slot, beamUser } = this.allocation;
    const user = beamUser[beam];
    const nats = slot.queueNats[user] - (slot.observation.queuePackets[user] - packets) * slot.packetNats;
    if (packets > 0) this.aim(beam, nats, (FIRMNESS * slot.value(user, nats)) / nats);
    else
      this.aim(
        beam,
        slot.queueNats[user],
        (slot.packetWeight[user] * (1 - slot.completionShare[user])) / slot.packetNats,
      );
  }

  private aim(beam: number, nats: number, weight: number): void {
    // One bit more, as the simulator rounds down.
    this.duals.goal[beam] = Math.exp(nats + this.allocation.slot.natsPerBit + 1e-8);
    this.duals.weight[beam] = weight;
  }

  /**
   * Fills `sums` for a beam. It is the solver's innermost loop, so it takes two channels of both sums at once, and
   * `| 0` spares the checks for overflow.
   */
  private sumCouplings(beam: number): void {
    const { beams, channels, powerW, heard, caused } = this.allocation;
    const { sums } = this;
    const { sensitivity } = this.duals;
    const row = (beam * beams) | 0;
    for (let channel = 0; channel < channels; channel += 2) {
      const next = Math.min(channel + 1, channels - 1);
      const [cell, nextCell] = [(channel * beams) | 0, (next * beams) | 0];
      let heardW = 0;
      let nextHeardW = 0;
      let price = 0;
      let nextPrice = 0;
      for (let other = 0; other < beams; other++) {
        const into = heard[(row + other) | 0];
        const from = caused[(row + other) | 0];
        heardW += into * powerW[(cell + other) | 0];
        nextHeardW += into * powerW[(nextCell + other) | 0];
        price += from * sensitivity[(cell + other) | 0];
        nextPrice += from * sensitivity[(nextCell + other) | 0];
      }
      sums[channel] = heardW;
      sums[next] = nextHeardW;
      sums[channels + channel] = price;
      sums[channels + next] = nextPrice;
    }
  }

  private respond(beam: number, priceStep: number): void {
    const { beams, channels, edges, powerW, noiseW, slot } = this.allocation;
    const { duals, filling, sums } = this;
    const { sensitivity, floorW, capW } = duals;
    const budgetPrice = duals.budgetPrice[Math.floor(beam / slot.facts.beamsPerSatellite)];
    this.sumCouplings(beam);
    filling.clear();
    for (let channel = 0, cell = beam; channel < channels; channel++, cell += beams) {
      if (!edges[cell]) continue;
      floorW[cell] = filling.gap * (noiseW[cell] + INTERFERENCE_MARGIN * sums[channel]);
      duals.harmPrice[cell] = sums[channels + channel];
      filling.add(floorW[cell], budgetPrice + sums[channels + channel], capW[cell]);
    }
    const level = filling.fill(duals.goal[beam], duals.weight[beam], duals.goalLevel[beam]);
    let totalW = 0;
    for (let cell = beam, place = 0; cell < edges.length; cell += beams) {
      const watts = edges[cell] ? Math.min(capW[cell], filling.powerW(place++, level)) : 0;
      powerW[cell] = watts;
      totalW += watts;
      const cost = watts > 0 ? (level * filling.gap * watts) / (floorW[cell] * (floorW[cell] + watts)) : 0;
      sensitivity[cell] += priceStep * (cost - sensitivity[cell]);
    }
    duals.goalLevel[beam] = filling.goalLevel;
    duals.goalW[beam] = level === filling.goalLevel ? totalW : filling.totalW(filling.goalLevel);
  }
}
