// The features that both kinds of edge share: an edge's gain in the objective, against its rivals'.
import { featureList } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";

export const GAIN_NAMES = ["gain", "gainSign", "gapToBest", "fineGapToBest"] as const;
export const GAIN = featureList(...GAIN_NAMES);

/**
 * Writes an edge's first features. The last three spell out what `greedy` would choose, so only weights without
 * costs, which were trained on them, are shown them.
 */
export function writeGain(
  { features, costNetwork }: EdgeGenerator,
  at: number,
  gain: number,
  best: number,
  scale: number,
): void {
  const gap = (gain - best) / scale;
  features[at + GAIN.gain] = Math.max(-2, gain / scale);
  features[at + GAIN.gainSign] = costNetwork ? 0 : gain > 0 ? 1 : -1;
  features[at + GAIN.gapToBest] = costNetwork ? 0 : Math.max(-4, 20 * gap);
  features[at + GAIN.fineGapToBest] = costNetwork ? 0 : Math.max(-4, 400 * gap);
}

/** Stands in for the network: it takes the edge that gains most, and stops when none gains. */
export class GreedyGenerator implements EdgeGenerator {
  features = new Float32Array(0);
  private candidates = 0;
  private width = 0;

  constructor(private readonly edgeFeatures: readonly number[]) {}

  encode(): void {}

  begin(kind: number, maxCandidates: number): void {
    this.width = this.edgeFeatures[kind];
    this.candidates = 0;
    const size = maxCandidates * this.width;
    if (this.features.length < size) this.features = new Float32Array(2 * size);
  }

  addCandidate(): number {
    return this.candidates++ * this.width;
  }

  choose(): number {
    for (let candidate = 0, at = 0; candidate < this.candidates; candidate++, at += this.width) {
      if (this.features[at + GAIN.gainSign] > 0 && this.features[at + GAIN.fineGapToBest] === 0)
        return candidate;
    }
    return STOP;
  }
}
