// The features that both kinds of edge share: an edge's gain in the objective, against its rivals'.
import { featureList } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";

export const GAIN_NAMES = ["gain", "gainSign", "gapToBest", "fineGapToBest"] as const;
export const GAIN = featureList(...GAIN_NAMES);

/**
 * Writes an edge's first features. The last three spell out what `greedy` would choose, so only weights without
 * prices, which were trained on them, are shown them.
 */
export function writeGain(
  { features, pricing }: EdgeGenerator,
  at: number,
  gain: number,
  best: number,
  scale: number,
): void {
  const gap = (gain - best) / scale;
  features[at + GAIN.gain] = Math.max(-2, gain / scale);
  features[at + GAIN.gainSign] = pricing ? 0 : gain > 0 ? 1 : -1;
  features[at + GAIN.gapToBest] = pricing ? 0 : Math.max(-4, 20 * gap);
  features[at + GAIN.fineGapToBest] = pricing ? 0 : Math.max(-4, 400 * gap);
}

/** Stands in for the network: it takes the edge that gains most, and stops when none gains. */
export class GreedyGenerator implements EdgeGenerator {
  features = new Float32Array(0);
  private offers = 0;
  private width = 0;

  constructor(private readonly edgeFeatures: readonly number[]) {}

  encode(): void {}

  begin(kind: number, maxCandidates: number): void {
    this.width = this.edgeFeatures[kind];
    this.offers = 0;
    const size = maxCandidates * this.width;
    if (this.features.length < size) this.features = new Float32Array(2 * size);
  }

  offer(): number {
    return this.offers++ * this.width;
  }

  choose(): number {
    for (let offer = 0, at = 0; offer < this.offers; offer++, at += this.width) {
      if (this.features[at + GAIN.gainSign] > 0 && this.features[at + GAIN.fineGapToBest] === 0) return offer;
    }
    return STOP;
  }
}
