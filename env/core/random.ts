import seedrandom from "seedrandom";

/** Alea's state, spelt out so that users need no types for seedrandom. */
export type RandomState = Record<"c" | "s0" | "s1" | "s2", number>;

// Above this mean, exp(-mean) loses precision and inversion gets slow.
const POISSON_INVERSION_MAX_MEAN = 60;

/** One named, seeded stream. Streams with different names are independent. */
export class Random {
  private generator: seedrandom.StatefulPRNG<RandomState>;

  constructor(seed: number | string, stream: string) {
    this.generator = seedrandom.alea(`${stream}/${seed}`, { state: true });
  }

  /** Uniform in [0, 1). */
  next(): number {
    return this.generator();
  }

  uniform(low: number, high: number): number {
    return low + (high - low) * this.generator();
  }

  /** Uniform over 0 .. count - 1. */
  integer(count: number): number {
    return Math.floor(this.generator() * count);
  }

  pick<Item>(items: ArrayLike<Item>): Item {
    return items[this.integer(items.length)];
  }

  /** Standard normal, by Marsaglia's polar method. The spare is dropped, so that the state is the stream's. */
  normal(): number {
    for (;;) {
      const x = 2 * this.generator() - 1;
      const y = 2 * this.generator() - 1;
      const square = x * x + y * y;
      if (square > 0 && square < 1) return x * Math.sqrt((-2 * Math.log(square)) / square);
    }
  }

  /** One step of first-order processes that are each standard normal. A correlation of 0 draws them afresh. */
  moveNormals(values: Float64Array, correlation: number): void {
    const innovation = Math.sqrt(1 - correlation * correlation);
    for (let at = 0; at < values.length; at++)
      values[at] = (correlation === 0 ? 0 : correlation * values[at]) + innovation * this.normal();
  }

  /** An exact Poisson draw, in time that is bounded for any mean. */
  poisson(mean: number): number {
    if (mean > POISSON_INVERSION_MAX_MEAN) return this.poissonByRejection(mean);
    let probability = Math.exp(-mean);
    let remaining = this.generator() - probability;
    let count = 0;
    while (remaining > 0 && probability > 0) {
      probability *= mean / ++count;
      remaining -= probability;
    }
    return count;
  }

  /** Shuffles in place and returns `items`. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.integer(last + 1);
      const held = items[last];
      items[last] = items[other];
      items[other] = held;
    }
    return items;
  }

  save(): RandomState {
    const { c, s0, s1, s2 } = this.generator.state();
    return { c, s0, s1, s2 };
  }

  load(state: RandomState): void {
    this.generator = seedrandom.alea("", { state });
  }

  /** Hörmann's transformed rejection with squeeze (1993). */
  private poissonByRejection(mean: number): number {
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    for (;;) {
      const u = this.generator() - 0.5;
      const v = this.generator();
      const edge = 0.5 - Math.abs(u);
      const count = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
      if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
      if (count < 1 || (edge < 0.013 && v > edge)) continue;
      const envelope = Math.log((v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (edge * edge) + b));
      const logFactorial =
        (count + 0.5) * Math.log(count) - count + 0.5 * Math.log(2 * Math.PI) + 1 / (12 * count);
      if (envelope <= count * Math.log(mean) - mean - logFactorial) return count;
    }
  }
}
