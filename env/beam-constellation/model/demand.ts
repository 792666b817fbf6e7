// Each cell's demand: its mean, times a daily swing in local time, times log-normal noise of mean 1.
import { Random } from "../../core/random.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import { dailyFactor } from "./busy-hour.js";
import type { Ground } from "./ground.js";

export class Demand {
  /** What a snapshot holds. The noise has unit variance: [cells] their own, then [tiles] what a tile's cells share. */
  readonly parts: { noise: Float64Array; random: Random };
  /** [cells] */
  readonly mbps: Float64Array;

  constructor(
    private readonly scenario: ConstellationV1Scenario,
    private readonly ground: Ground,
    private readonly meanMbps: Float64Array,
  ) {
    this.mbps = new Float64Array(meanMbps.length);
    this.parts = {
      noise: new Float64Array(meanMbps.length + ground.tiles.length),
      random: new Random(0, "traffic"),
    };
  }

  start(seed: number): void {
    this.parts.random = new Random(seed, "traffic");
    this.parts.noise.fill(0);
    this.drift(0);
  }

  advance(): void {
    this.drift(Math.exp(-this.scenario.stepMs / this.scenario.traffic.correlationMs));
  }

  /** Sets `mbps` from the noise as it stands. */
  update(timeMs: number): void {
    const { traffic } = this.scenario;
    const { noiseSigma } = traffic;
    const { noise } = this.parts;
    const { places, tiles } = this.ground;
    for (const [tile, { first, end }] of tiles.entries()) {
      for (let cell = first; cell < end; cell++) {
        const daily = dailyFactor(traffic, timeMs, places[cell].lonDeg);
        const normal = (noise[cell] + noise[places.length + tile]) * Math.SQRT1_2;
        this.mbps[cell] = this.meanMbps[cell] * daily * Math.exp(noiseSigma * (normal - noiseSigma / 2));
      }
    }
  }

  private drift(correlation: number): void {
    const { noise, random } = this.parts;
    const renewal = Math.sqrt(1 - correlation * correlation);
    for (let at = 0; at < noise.length; at++) noise[at] = correlation * noise[at] + renewal * random.normal();
  }
}
