// Which terms of the interference are left out. A pool, one satellite's beams on one channel, counts only its beams
// within a reach of the cell, and the reach grows with how loud the pool could be there.
import type { Pattern } from "./radio.js";

/** What is left out of another satellite's beams is at most this share of the noise. */
const NEGLIGIBLE_INR = 2e-3;
const LEVELS = 32;
const MOST_EXCESS = 2 ** (LEVELS - 2);
const CHORD_STEP = 0.0005;
const CEILINGS_PER_UNIT = 256;
const GAPS_PER_UNIT = 1024;
export const WHOLE_SKY_CHORD = 2.01;

/** [LEVELS] the chord of the off-axis angle past which the gain stays under 2^-level. */
function reachesOf(pattern: Pattern): Float64Array {
  const reaches = new Float64Array(LEVELS);
  let level = LEVELS - 1;
  for (let chord = 2; chord >= 0; chord -= CHORD_STEP) {
    const gain = pattern.gain(1 - (chord * chord) / 2);
    for (; level >= 0 && gain >= 2 ** -level; level--) reaches[level] = chord + CHORD_STEP;
  }
  return reaches;
}

/** The most gain in each step of the off-axis cosine, from -1, over `NEGLIGIBLE_INR`. */
function ceilingsOf(pattern: Pattern): Float64Array {
  const ceilings = new Float64Array(2 * CEILINGS_PER_UNIT + 1);
  let most = 0;
  for (let chord = 2; chord > -CHORD_STEP; chord -= CHORD_STEP) {
    const cosine = 1 - Math.max(0, chord) ** 2 / 2;
    const entry = Math.floor((1 + cosine) * CEILINGS_PER_UNIT);
    most = Math.max(most, pattern.gain(cosine));
    ceilings.fill(most / NEGLIGIBLE_INR, Math.max(0, entry - 1), entry + 2);
  }
  return ceilings;
}

/** A pool's excess is how many times the negligible level it would give if all its beams were aimed at the cell. */
export class CutOff {
  private readonly reaches: Float64Array;
  private readonly ceilings: Float64Array;
  /** By steps of the chord: 1 over the least excess that reaches so far. */
  private readonly perExcess: Float64Array;

  constructor(
    beam: Pattern,
    terminal: Pattern,
    readonly isExact: boolean,
  ) {
    this.reaches = isExact ? new Float64Array(LEVELS).fill(WHOLE_SKY_CHORD) : reachesOf(beam);
    this.ceilings = ceilingsOf(terminal);
    this.perExcess = Float64Array.from({ length: 2 * GAPS_PER_UNIT + 2 }, (_, entry) => {
      const level = this.reaches.findLastIndex((reach) => reach < entry / GAPS_PER_UNIT);
      return level < 0 ? Infinity : 2 ** -level;
    });
  }

  /** The excess for each unit of power received on the terminal's axis. It never falls as the cosine rises. */
  ceiling(cosOffAxis: number): number {
    return this.ceilings[((1 + cosOffAxis) * CEILINGS_PER_UNIT) | 0];
  }

  /** As a chord between aims. */
  reach(excess: number): number {
    return this.reaches[32 - Math.clz32(excess < MOST_EXCESS ? excess | 0 : MOST_EXCESS)];
  }

  /** An excess that stays under 1 when multiplied by this does not reach as far as the chord. */
  excessFactor(chord: number): number {
    return chord > 0 ? this.perExcess[(chord * GAPS_PER_UNIT) | 0] : Infinity;
  }
}
