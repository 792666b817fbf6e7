import { toDb } from "../physics/link.js";
import type { Histogram } from "./types.js";

const BINS_PER_DB = 10;
const [LEAST_DB, MOST_DB] = [-50, 80];
const BINS = (MOST_DB - LEAST_DB) * BINS_PER_DB + 1;

// A logarithm for every channel would slow a step by a tenth. The exponent and the first eight bits of a
// double's mantissa place a ratio to 0.02 dB, and index a table of bins.
const DROPPED_BITS = 12;
const HIGH_WORD = new Int32Array(Float64Array.of(1).buffer).findIndex((word) => word !== 0);
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function keyOf(ratio: number): number {
  double[0] = ratio;
  return doubleWords[HIGH_WORD] >> DROPPED_BITS;
}

const [FIRST_KEY, LAST_KEY] = [keyOf(10 ** (LEAST_DB / 10)), keyOf(10 ** (MOST_DB / 10))];
const BIN_OF_KEY = Int16Array.from({ length: LAST_KEY - FIRST_KEY + 1 }, (_, index) => {
  doubleWords[HIGH_WORD] = (FIRST_KEY + index + 0.5) * 2 ** DROPPED_BITS;
  return Math.round((toDb(double[0]) - LEAST_DB) * BINS_PER_DB);
});

/** Pairs of bin and count, one after the other. */
export type SinrCountsState = number[];

/** Counts SINRs in bins of 0.1 dB. Those beyond -50 and 80 dB count at these ends. */
export class SinrCounts {
  static readonly LEAST_DB = LEAST_DB;
  private readonly counts = new Float64Array(BINS);
  /** A view of the latest array that `addEach` was given. */
  private words: Int32Array = doubleWords;
  private viewed: Float64Array = double;

  clear(): void {
    this.counts.fill(0);
  }

  /** `sinr` is a power ratio. */
  add(sinr: number, count: number): void {
    this.counts[BIN_OF_KEY[Math.max(FIRST_KEY, Math.min(LAST_KEY, keyOf(sinr))) - FIRST_KEY]] += count;
  }

  /** Counts each SINR that is above 0 once. */
  addEach(sinrs: Float64Array): void {
    if (sinrs !== this.viewed) this.words = new Int32Array(sinrs.buffer, sinrs.byteOffset, 2 * sinrs.length);
    this.viewed = sinrs;
    const { counts, words } = this;
    const bins = BIN_OF_KEY;
    const first = FIRST_KEY | 0;
    const last = (LAST_KEY - FIRST_KEY) | 0;
    for (let at = HIGH_WORD; at < words.length; at += 2) {
      const index = (words[at] >> DROPPED_BITS) - first;
      if (index >= 0) counts[bins[Math.min(index, last)]]++;
      else if (words[at] > 0) counts[0]++;
    }
  }

  histogramDb(): Histogram {
    const histogram: Histogram = { values: [], counts: [] };
    for (let bin = 0; bin < BINS; bin++) {
      if (this.counts[bin] === 0) continue;
      histogram.values.push((bin + LEAST_DB * BINS_PER_DB) / BINS_PER_DB);
      histogram.counts.push(this.counts[bin]);
    }
    return histogram;
  }

  save(): SinrCountsState {
    const pairs: number[] = [];
    for (let bin = 0; bin < BINS; bin++) if (this.counts[bin] > 0) pairs.push(bin, this.counts[bin]);
    return pairs;
  }

  load(pairs: SinrCountsState): void {
    if (pairs.length % 2 !== 0 || !pairs.every(Number.isFinite)) throw new Error("its SINRs must be numbers");
    this.clear();
    for (let at = 0; at < pairs.length; at += 2) this.counts[pairs[at]] = pairs[at + 1];
  }
}
