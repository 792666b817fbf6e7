// One beam's part of the dual decomposition: its best powers at given prices.
import type { BeamFrequencyFacts } from "../../../env/beam-frequency/types.js";

/** Newton's method is exact once it has the right channels; more rounds only guard against its cycles. */
const MAX_ROUNDS = 30;
const TOLERANCE = 1e-9;

/** At a level, a channel gets level / price - floor, between 0 and its cap, and carries ln(1 + power / floor). */
export class WaterFilling {
  /** How much more SINR than Shannon's formula the rate model needs. Floors include it. */
  readonly gap: number;
  /** After `fill`: the level that meets the goal, or Infinity if none does. */
  goalLevel = 0;
  /** The range of power over floor in which the rate model rises. */
  private readonly leastRatio: number;
  private readonly mostRatio: number;
  private readonly channelCap: number;
  private count = 0;
  /** [count] 1 + power / floor is the level times `slope`, between 1 and `top`. */
  private readonly slope: Float64Array;
  private readonly top: Float64Array;
  private readonly floorW: Float64Array;
  private readonly gains: Float64Array;

  constructor({ channels, channelsPerBeam, radio: { rateModel } }: BeamFrequencyFacts) {
    const { isShannon } = rateModel;
    const gaps = [1, 2, 3, 4, 5].map((bits) => rateModel.requiredSinr(bits) / (2 ** bits - 1));
    this.gap = isShannon ? 1 : Math.max(...gaps);
    this.leastRatio = isShannon ? 0 : rateModel.requiredSinr(Number.MIN_VALUE) / this.gap;
    this.mostRatio = isShannon ? Infinity : 2 ** rateModel.efficiency(Number.MAX_VALUE) - 1;
    this.channelCap = channelsPerBeam;
    this.slope = new Float64Array(channels);
    this.top = new Float64Array(channels);
    this.floorW = new Float64Array(channels);
    this.gains = new Float64Array(channels);
  }

  clear(): void {
    this.count = 0;
  }

  add(floorW: number, price: number, capW: number): void {
    this.slope[this.count] = 1 / (price * floorW);
    this.top[this.count] = 1 + Math.min(this.mostRatio, capW / floorW);
    this.floorW[this.count++] = floorW;
  }

  /** Gives the level that carries ln(`goal`), or `weight` if that is lower. `guess` is an earlier `goalLevel`. */
  fill(goal: number, weight: number, guess: number): number {
    if (this.count > this.channelCap) this.keepBest(Math.min(guess, weight));
    do this.goalLevel = this.levelFor(goal, guess);
    while (this.leastRatio > 0 && this.closeWeakest(Math.min(this.goalLevel, weight)));
    return Math.min(this.goalLevel, weight);
  }

  powerW(place: number, level: number): number {
    return this.floorW[place] * (this.factor(place, level) - 1);
  }

  totalW(level: number): number {
    let totalW = 0;
    for (let place = 0; place < this.count; place++) totalW += this.powerW(place, level);
    return totalW;
  }

  nats(level: number): number {
    let product = 1;
    for (let place = 0; place < this.count; place++) product *= this.factor(place, level);
    return Math.log(product);
  }

  /** Of the power, at the channels' prices. */
  cost(level: number): number {
    let cost = 0;
    for (let place = 0; place < this.count; place++)
      cost += (this.factor(place, level) - 1) / this.slope[place];
    return cost;
  }

  private factor(place: number, level: number): number {
    const factor = level * this.slope[place];
    if (factor >= this.top[place]) return this.top[place];
    return Math.max(factor, 1);
  }

  /** Leaves open only as many channels as a beam may use: those that gain most at `level`. */
  private keepBest(level: number): void {
    const { slope, top, gains, count } = this;
    for (let place = 0; place < count; place++) {
      const wanted = level * slope[place];
      const factor = this.factor(place, level);
      gains[place] = wanted > 1 ? Math.log(factor) - (factor - 1) / wanted : wanted - 1;
    }
    for (let open = count; open > this.channelCap; open--) {
      let worst = 0;
      for (let place = 1; place < count; place++) if (gains[place] < gains[worst]) worst = place;
      gains[worst] = Infinity;
      top[worst] = 1;
    }
  }

  /** Closes the weakest open channel if no MODCOD would close on it. Says whether it did. */
  private closeWeakest(level: number): boolean {
    let weakest = -1;
    for (let place = 0; place < this.count; place++) {
      if (this.top[place] > 1 && (weakest < 0 || this.factor(place, level) < this.factor(weakest, level)))
        weakest = place;
    }
    if (weakest < 0 || this.factor(weakest, level) - 1 >= this.leastRatio) return false;
    this.top[weakest] = 1;
    return true;
  }

  private levelFor(goal: number, guess: number): number {
    const { slope, top, count } = this;
    let most = 1;
    let steepest = 0;
    for (let place = 0; place < count; place++) {
      most *= top[place];
      if (slope[place] > steepest) steepest = slope[place];
    }
    if (!(most > goal)) return Infinity;
    let low = 1 / steepest;
    let high = Infinity;
    let level = guess > low && guess < Infinity ? guess : 1.01 * low;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      let product = 1;
      let rising = 0;
      for (let place = 0; place < count; place++) {
        const factor = level * slope[place];
        if (factor >= top[place]) product *= top[place];
        else if (factor > 1) {
          product *= factor;
          rising++;
        }
      }
      const shortfall = goal / product;
      if (Math.abs(shortfall - 1) < TOLERANCE) break;
      if (shortfall > 1) low = level;
      else high = level;
      level *= root(shortfall, rising);
      if (!(level > low && level < high)) level = high < Infinity ? Math.sqrt(low * high) : 1.5 * low;
    }
    return level;
  }
}

function root(value: number, degree: number): number {
  let rooted = value;
  let left = degree;
  for (; left > 0 && (left & 1) === 0; left >>= 1) rooted = Math.sqrt(rooted);
  return left === 1 ? rooted : Math.exp(Math.log(rooted) / left);
}
